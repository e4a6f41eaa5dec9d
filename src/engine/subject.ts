import { GLOBAL } from '../model/refs.js';
import { FOREVER, type EntryRecord, type HolderRecord } from './records.js';

/** Whom a question is about. */
export interface Principal {
  readonly ref: string;
  /** Laid over the stored attributes, for conditions. */
  readonly claims?: object | undefined;
  /** Policy roles that are held on `global` for this request alone. */
  readonly roles?: readonly string[] | undefined;
}

/** The subject itself, or a group that it is in. */
export interface Source {
  readonly holder: HolderRecord;
  /** The member through which the subject is in this group; null for the subject itself. */
  readonly through: Source | null;
  /** When the subject's longest-lasting way into this group ends. */
  readonly until: number;
}

/** A principal with its groups at one instant. */
export interface Subject {
  readonly principal: Principal;
  readonly self: HolderRecord;
  readonly sources: readonly Source[];
  readonly now: number;
}

/** Undefined when `holderOf` lacks one of the records that it takes. */
export function subjectOf(
  principal: Principal,
  holderOf: (ref: string) => HolderRecord | undefined,
  now: number,
): Subject | undefined {
  const self = holderOf(principal.ref);
  if (self === undefined) return undefined;
  const root: Source = { holder: self, through: null, until: FOREVER };
  let sources = [root];
  if (self.memberships.length > 0) {
    const best = new Map([[self.ref, root]]);
    // The queue grows as it is walked. A group comes round again only by a way that lasts longer, so cycles end.
    for (const through of sources) {
      for (const membership of through.holder.memberships) {
        const until = Math.min(through.until, membership.until);
        if (until <= now || until <= (best.get(membership.group)?.until ?? now)) continue;
        const holder = holderOf(membership.group);
        if (holder === undefined) return undefined;
        const source = { holder, through, until };
        best.set(membership.group, source);
        sources.push(source);
      }
    }
    if (best.size < sources.length) sources = [...best.values()];
  }
  if (principal.roles?.length) sources.push({ ...root, holder: withRolesOnly(self, principal.roles) });
  return { principal, self, sources, now };
}

/** Only `global` is concerned, where every check looks the role up, so `suspends` need not be known here. */
function withRolesOnly(self: HolderRecord, roles: readonly string[]): HolderRecord {
  const entries = roles.map((role): EntryRecord => ({ on: GLOBAL, role, suspends: false, until: FOREVER }));
  return { ...self, entries: new Map([[GLOBAL, entries]]), grants: new Map(), memberships: [] };
}

/** The groups from the subject to a source, in order. */
export function groupsTo(source: Source): string[] {
  return source.through ? [...groupsTo(source.through), source.holder.ref] : [];
}

/** Every scope on which the subject or one of its groups has an entry or grant. Some may have expired. */
export function scopesHeldBy(subject: Subject): string[] {
  return [
    ...new Set(subject.sources.flatMap(({ holder }) => [...holder.entries.keys(), ...holder.grants.keys()])),
  ];
}

/** Those of them on which it has a deny or a suspension: the only places where its rights can shrink going down. */
export function scopesRestricting(subject: Subject): string[] {
  const scopes = new Set<string>();
  for (const { holder } of subject.sources) {
    for (const [on, entries] of holder.entries) if (entries.some(({ suspends }) => suspends)) scopes.add(on);
    for (const [on, grants] of holder.grants)
      if (grants.some(({ effect }) => effect === 'DENY')) scopes.add(on);
  }
  return [...scopes];
}
