export const START = Date.parse('2040-01-01T00:00:00Z');
export const HOUR = 3_600_000;

export interface Variables {
  subject: any;
  resource: any;
  role: any;
  context: any;
  now: number;
}

const both = (type: string, a: any, b: any, answer: boolean) =>
  typeof a === type && typeof b === type ? answer : undefined;

/**
 * Each condition that the generators write, as a function that returns undefined if it cannot be evaluated.
 */
export const CONDITIONS: Record<string, (variables: Variables) => boolean | undefined> = {
  'resource.amount <= role.max': ({ resource: { amount }, role: { max } }) =>
    both('number', amount, max, amount <= max),
  'resource.amount > 100': ({ resource: { amount } }) => both('number', amount, 100, amount > 100),
  'resource.author == subject.id': ({ resource: { author }, subject: { id } }) =>
    both('string', author, id, author === id),
  'subject.dept == "eng"': ({ subject: { dept } }) => both('string', dept, 'eng', dept === 'eng'),
  'context.network != "office"': ({ context: { network } }) =>
    both('string', network, 'office', network !== 'office'),
  'has(resource.locked) && resource.locked': ({ resource }) => resource.locked === true,
  'now < timestamp("2040-01-01T03:00:00Z")': ({ now }) => now < START + 3 * HOUR,
};
