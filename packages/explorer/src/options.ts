import type { StrategyName } from './strategies/catalog.js';

/** The options of one search. Each has the name of its flag, in camel case. */
export interface SearchOptions {
  iterations?: number;
  /** In seconds. */
  timeout?: number;
  maxSteps?: number;
  failOnMaxSteps?: boolean;
  strategy?: StrategyName;
  strategyValue?: number;
  seed?: number;
  exact?: boolean;
  /** In virtual milliseconds. */
  latency?: number;
  explore?: boolean;
  repro?: boolean;
  shrink?: boolean;
  livenessThreshold?: number;
  coverage?: 'activity';
}

export const DEFAULTS = {
  iterations: 1000,
  maxSteps: 100_000,
  strategy: 'portfolio',
  latency: 100,
  livenessThreshold: 10_000,
} as const;
