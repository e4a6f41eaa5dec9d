import { readFileSync } from 'node:fs';
import type { RostraOptions } from '../../src/index.js';
import { openRostra } from '../support/rostra.js';

export const POLICY_FILE = new URL('policy.yaml', import.meta.url).pathname;

export const VIEWER = '{ viewer { ref } }';
export const CHECK =
  '{ check(input: { subject: "user:bob", permission: "posts:read", on: "tenant:acme" }) { allowed } }';

/** Ada owns Acme, and Bob is a viewer there. Nobody is in Globex. */
export async function openAcme(more: Partial<RostraOptions> = {}) {
  const rostra = await openRostra(readFileSync(POLICY_FILE, 'utf8'), more);
  await rostra.createTenant({ ref: 'tenant:acme', slug: 'acme' });
  await rostra.createTenant({ ref: 'tenant:globex', slug: 'globex' });
  await rostra.addMembers([
    { tenant: 'tenant:acme', assignable: 'user:ada', role: 'owner' },
    { tenant: 'tenant:acme', assignable: 'user:bob', role: 'viewer' },
  ]);
  return rostra;
}

export const times = (count: number, each: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => each(index)).join(' ');
