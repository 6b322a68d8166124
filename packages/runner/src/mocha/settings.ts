import {
  DEFAULTS,
  FILE_OPTIONS,
  type FileOptions,
  layerOptions,
  library,
  SEARCH_OPTIONS,
  type SearchOptions,
} from '../../../explorer/dist/index.js';
import { findConfig } from '../config.js';
import { pickOptions } from '../options.js';

/** A suite has many tests, and one that is slow to run must not hold up the rest. */
const SECONDS_PER_TEST = 2;

/** The `test` section of the config file, under the HEDDLE_* variables. */
export function mochaSettings(): SearchOptions & FileOptions {
  const config = pickOptions(findConfig()?.test ?? {}, { ...SEARCH_OPTIONS, ...FILE_OPTIONS });
  const given = layerOptions(config, library().environmentOptions());
  const hasBudget = given.iterations !== undefined || given.timeout !== undefined;
  return hasBudget ? given : { ...given, iterations: DEFAULTS.iterations, timeout: SECONDS_PER_TEST };
}
