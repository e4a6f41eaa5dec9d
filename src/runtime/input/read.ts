import type { z } from 'zod';
import { atItem } from '../../model/errors.js';
import type { Caller } from '../caller.js';
import { parse, requireList } from './validators.js';
import type { Inputs, Parsed } from './schemas.js';

export function read<Name extends keyof Inputs>(caller: Caller, name: Name, input: unknown): Parsed<Name> {
  return parse(caller.runtime.inputs[name] as z.ZodType, input) as Parsed<Name>;
}

/** The inputs of one call. In a bulk call, an error names its item. */
export class Items<Item> {
  constructor(
    readonly all: readonly Item[],
    private readonly bulk: boolean,
  ) {}

  static one<Name extends keyof Inputs>(caller: Caller, name: Name, input: unknown): Items<Parsed<Name>> {
    return new Items([read(caller, name, input)], false);
  }

  static many<Name extends keyof Inputs>(caller: Caller, name: Name, inputs: unknown): Items<Parsed<Name>> {
    requireList(inputs, caller.runtime.limits);
    return new Items(
      new Items([...inputs], true).map((input) => read(caller, name, input)),
      true,
    );
  }

  /** The same items, each with some more parts. */
  with<More>(more: (item: Item) => More): Items<Item & More> {
    return new Items(
      this.all.map((item) => ({ ...item, ...more(item) })),
      this.bulk,
    );
  }

  map<Result>(step: (item: Item, index: number | undefined) => Result): Result[] {
    return this.all.map((item, position) => {
      const index = this.bulk ? position : undefined;
      try {
        return step(item, index);
      } catch (error) {
        throw atItem(error, index);
      }
    });
  }
}
