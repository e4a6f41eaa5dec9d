/** One call, with the instants at which it was sent and answered. */
export interface Call {
  key: string;
  value: unknown;
  start: number;
  end: number;
}

export interface Write extends Call {
  /** False when it failed in a way that leaves open whether it was made. It then has until `end` to show. */
  acknowledged: boolean;
}

/**
 * The reads that no write explains. A read may show a write that began before the read ended, unless another
 * write began after that one ended and was acknowledged before the read began. A lost write shows the same way.
 */
export function staleReads(writes: Write[], reads: Call[]) {
  const byKey = new Map<string, Write[]>();
  for (const write of writes) byKey.set(write.key, [...(byKey.get(write.key) ?? []), write]);
  return reads.filter((read) => {
    const own = byKey.get(read.key) ?? [];
    const newest = own.reduce(
      (latest, { acknowledged, start, end }) =>
        acknowledged && end < read.start ? Math.max(latest, start) : latest,
      -Infinity,
    );
    return !own.some(({ value, start, end }) => value === read.value && start < read.end && end >= newest);
  });
}
