import { expect, test } from 'vitest';
import { ExpiryParser, type DateOptions } from '../../src/cli/roster-file/dates.js';

const read = (value: string | number, options: DateOptions = {}) =>
  new Date(new ExpiryParser(options).read(value)).toISOString();

test.each([
  '2030-12-31',
  '2030/12/31',
  '20301231',
  20301231,
  '31/12/2030',
  '12/31/2030',
  '31.12.2030',
  '31-Dec-2030',
  '31DEC2030',
  'Tuesday, December 31st, 2030',
  '31. Dezember 2030',
  '31 de diciembre de 2030',
  '2030年12月31日',
  '12/31/2030 12:00 AM',
  47848,
])('%s is the start of that day in UTC', (value) => {
  expect(read(value)).toBe('2030-12-31T00:00:00.000Z');
});

test.each([
  '2030-12-31T17:30:00Z',
  '2030-12-31t17:30:00.000000z',
  '2030-12-31 17:30',
  '2030-12-31 19:30:00+02',
  '2030-12-31T12:00:00-0530',
  '2030-12-31 17:30:00 UTC',
  '20301231T173000Z',
  '12/31/2030, 5:30:00\u202fPM',
  'Dec 31, 2030 at 5:30 p.m.',
  'Tue, 31 Dec 2030 17:30:00 GMT',
  'Tue Dec 31 2030 18:30:00 GMT+0100 (Central European Standard Time)',
  '2030-12-31 18:30 Europe/Berlin',
  47848.729166666664,
])('%s is half past five in UTC', (value) => {
  expect(read(value)).toBe('2030-12-31T17:30:00.000Z');
});

test.each([
  ['03/04/2030', 'could be 2030-04-03 or 2030-03-04'],
  ['03.04.2030', 'could be'],
  ['31-Dec-30', 'could be 2030-12-31 or 2031-12-30'],
  ['2030-02-30', 'no such day'],
  ['2030-02-30T00:00:00Z', 'no such day'],
  ['2030-12-31T25:00:00Z', 'no such time'],
  ['2030-12-31 13:00 PM', 'no such time'],
  ['2030-12-31 10:00 CST', 'not a definite time zone'],
  ['47848', 'from 1900 or 1904'],
  ['0001-01-01', 'from 1900 to 9999'],
  ['2030', 'not a date'],
  ['December 2030', 'not a date'],
  ['17:30', 'not a date'],
  ['tomorrow', 'not a date'],
  ['NULL', 'not a date'],
])('%s is refused', (value, cause) => {
  expect(() => read(value)).toThrow(cause);
});

test('an order settles an ambiguous date, and refuses one in another order', () => {
  expect(read('03/04/2030', { dateOrder: 'dmy' })).toBe('2030-04-03T00:00:00.000Z');
  expect(read('03/04/30', { dateOrder: 'mdy' })).toBe('2030-03-04T00:00:00.000Z');
  expect(read('2030-04-03', { dateOrder: 'mdy' })).toBe('2030-04-03T00:00:00.000Z');
  expect(read('04/04/2030')).toBe('2030-04-04T00:00:00.000Z');
  expect(() => read('31/12/2030', { dateOrder: 'mdy' })).toThrow('no such day in the order mdy');
});

test('a time zone applies to dates that have none, and its clock changes are not guessed at', () => {
  const berlin = { timeZone: 'Europe/Berlin' };
  expect(read('2030-07-01', berlin)).toBe('2030-06-30T22:00:00.000Z');
  expect(read(47848.5, berlin)).toBe('2030-12-31T11:00:00.000Z');
  expect(read('2030-07-01 00:00Z', berlin)).toBe('2030-07-01T00:00:00.000Z');
  expect(() => read('2030-03-31 02:30', berlin)).toThrow('skip this time');
  expect(() => read('2030-10-27 02:30', berlin)).toThrow('comes twice');
  expect(() => read('2030-07-01', { timeZone: 'Mars/Olympus' })).toThrow('not a time zone');
});
