import { recall, remember } from './storage.js';

export function savedTheme(): string | null {
  return recall('localStorage', 'theme');
}

/** Null follows the system. */
export function applyTheme(theme: string | null): void {
  if (theme === null) delete document.documentElement.dataset.theme;
  else document.documentElement.dataset.theme = theme;
  remember('localStorage', 'theme', theme);
}

export function switchTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (document.documentElement.dataset.theme ?? system) === 'dark' ? 'light' : 'dark';
  applyTheme(next === system ? null : next);
}
