type Shelf = 'sessionStorage' | 'localStorage';

/** A browser may refuse storage altogether. The console then works until the page is reloaded. */
export function recall(shelf: Shelf, key: string): string | null {
  try {
    return window[shelf].getItem(`rostra.${key}`);
  } catch {
    return null;
  }
}

export function remember(shelf: Shelf, key: string, value: string | null): void {
  try {
    if (value === null) window[shelf].removeItem(`rostra.${key}`);
    else window[shelf].setItem(`rostra.${key}`, value);
  } catch {
    // See `recall`.
  }
}
