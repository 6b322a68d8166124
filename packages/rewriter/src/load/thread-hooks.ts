import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import type { MessagePort } from 'node:worker_threads';
import { loadFirst, resolveAfterFailure, resolveFirst, rewriteLoaded, type LoadSettings } from './esm.js';

// The module that `module.register` runs on Node's loader thread.

export interface ThreadData {
  settings: LoadSettings;
  warnings: MessagePort;
}

let data: ThreadData;

export const initialize: InitializeHook<ThreadData> = (given) => {
  data = given;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL } = context;
  const found = resolveFirst(specifier, parentURL, data.settings);
  try {
    return found ?? (await next(specifier, context));
  } catch (error) {
    return resolveAfterFailure(specifier, parentURL, error);
  }
};

export const load: LoadHook = async (url, context, next) =>
  loadFirst(url, context.importAttributes, data.settings) ??
  rewriteLoaded(url, await next(url, context), (message) => data.warnings.postMessage(message));
