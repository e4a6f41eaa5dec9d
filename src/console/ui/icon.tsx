import type { VNode } from 'preact';

const PATHS = {
  allow: 'M3 8.5l3.2 3.2L13 4.5',
  forbid: 'M4 4l8 8M12 4l-8 8',
  chevron: 'M6 3.5L10.5 8 6 12.5',
  plus: 'M8 3v10M3 8h10',
  global: 'M8 2a6 6 0 100 12A6 6 0 008 2zM2 8h12M8 2c-3 3.5-3 8.5 0 12M8 2c3 3.5 3 8.5 0 12',
  tenant: 'M3 14V2.5h7V14M10 6.5h3V14M1.5 14h13M5.5 5.5h2M5.5 8h2M5.5 10.5h2',
  group:
    'M6 3a2.2 2.2 0 100 4.4A2.2 2.2 0 006 3zM1.5 13.5a4.5 4 0 019 0M10.5 3.2a2.2 2.2 0 010 4M12 9.8a4 4 0 012.5 3.7',
  roleable: 'M8 2l5.5 3v6L8 14l-5.5-3V5zM2.5 5L8 8l5.5-3M8 8v6',
  subject: 'M8 2.5a2.6 2.6 0 100 5.2 2.6 2.6 0 000-5.2zM3 14a5 4.2 0 0110 0',
  role: 'M8 1.8l5 1.9v4c0 3.2-2 5.3-5 6.5-3-1.2-5-3.3-5-6.5v-4z',
  rule: 'M3 4h10M3 8h10M3 12h6',
  inherited: 'M4 2.5v5a2.5 2.5 0 002.5 2.5H13M10 7l3 3-3 3',
  edit: 'M2.5 13.5l.7-3L11 2.7 13.3 5l-7.8 7.8z',
  download: 'M8 2v8M4.5 7L8 10.5 11.5 7M2.5 13.5h11',
  theme: 'M13.5 9.5A6 6 0 016.5 2.5a6 6 0 107 7z',
  leave: 'M6.5 2.5h-4v11h4M6 8h8M11 5l3 3-3 3',
  menu: 'M2.5 4h11M2.5 8h11M2.5 12h11',
  run: 'M4.5 2.8L13 8l-8.5 5.2z',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

export function Brand(): VNode {
  return (
    <span class="brand">
      <svg viewBox="0 0 32 32" aria-hidden="true">
        <rect width="32" height="32" rx="8" />
        <path d="M7 24v-7h5v7zm6.5 0V8h5v16zM20 24V13h5v11z" />
      </svg>
      Rostra
    </span>
  );
}
