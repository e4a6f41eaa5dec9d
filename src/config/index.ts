export type { CommentOptions } from './comments.js';
export { openConfig, parseConfig, type Config, type ConfigFile } from './config.js';
export type { Position } from './edits.js';
export type { NodeInfo } from './inspect.js';
export { parseValue } from './parse-value.js';
export type { Selection } from './selection.js';
export type { ConfigValue } from './values.js';
