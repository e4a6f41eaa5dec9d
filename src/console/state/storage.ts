type StorageArea = 'sessionStorage' | 'localStorage';

/**
 * Reads a saved value. A browser may refuse storage, and the console then works until the page is reloaded.
 */
export function readStorage(area: StorageArea, key: string): string | null {
  try {
    return window[area].getItem(`rostra.${key}`);
  } catch {
    return null;
  }
}

export function writeStorage(area: StorageArea, key: string, value: string | null): void {
  try {
    if (value === null) window[area].removeItem(`rostra.${key}`);
    else window[area].setItem(`rostra.${key}`, value);
  } catch {
    // See `readStorage`.
  }
}
