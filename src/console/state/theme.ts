import { readStorage, writeStorage } from './storage.js';

export function savedTheme(): string | null {
  return readStorage('localStorage', 'theme');
}

/** Applies and saves a theme. Null means the system's theme. */
export function applyTheme(theme: string | null): void {
  if (theme === null) delete document.documentElement.dataset.theme;
  else document.documentElement.dataset.theme = theme;
  writeStorage('localStorage', 'theme', theme);
}

export function switchTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (document.documentElement.dataset.theme ?? system) === 'dark' ? 'light' : 'dark';
  applyTheme(next === system ? null : next);
}
