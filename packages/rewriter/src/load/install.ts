import Module, { type LoadFnOutput, type ResolveFnOutput } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { hasTypeScriptLoader, hookRequire } from './commonjs.js';
import { loadFirst, resolveAfterFailure, resolveFirst, rewriteLoaded, type LoadSettings } from './esm.js';
import type { ThreadData } from './thread-hooks.js';
import { dependencyOf, isTooling } from './tooling.js';

export interface LoadHookOptions {
  /** Resolve `heddle` and `heddle/*` to this copy, from a file anywhere on disk. */
  resolveHeddle?: boolean;
}

interface Context {
  parentURL?: string;
  conditions: Iterable<string>;
  importAttributes?: object;
}
type SyncHook<Result> = (
  target: string,
  context: Context,
  next: (target: string, context: Context) => Result,
) => Result;
type RegisterHooks = (hooks: { resolve: SyncHook<ResolveFnOutput>; load: SyncHook<LoadFnOutput> }) => void;

const warnings = new Set<string>();
const warn = (message: string): void => void warnings.add(message);
let threadWarnings: MessagePort | undefined;
let installed = false;

/** From now on, rewrites every file that `import` or `require` loads, in memory. A second call does nothing. */
export function installLoadHook(options: LoadHookOptions = {}): void {
  if (installed) return;
  installed = true;
  const settings = { resolveHeddle: options.resolveHeddle === true, compilesTypeScript: !hasTypeScriptLoader() };
  if (settings.resolveHeddle) forgetDependencies();
  process.setSourceMapsEnabled(true);
  const registerHooks = soundRegisterHooks();
  if (registerHooks) hookImportInThisThread(registerHooks, settings);
  else hookImportOnLoaderThread(settings);
  hookRequire(settings, registerHooks !== undefined, warn);
}

/** What has been loaded without hooks so far, and why. Each is a sentence for the user. */
export function loadWarnings(): string[] {
  for (let received; threadWarnings && (received = receiveMessageOnPort(threadWarnings));) warn(received.message);
  return [...warnings];
}

/** The command line has loaded packages of its own. A test that uses one of them too must get a rewritten copy. */
function forgetDependencies(): void {
  for (const filename of Object.keys(require.cache)) {
    if (dependencyOf(filename) && !isTooling(filename) && /\.c?js$/.test(filename)) delete require.cache[filename];
  }
}

/** It saves a thread. In earlier releases it breaks `require` in a CommonJS file that is imported. */
function soundRegisterHooks(): RegisterHooks | undefined {
  const [major, minor] = process.versions.node.split('.').map(Number);
  const isSound = major >= 26 || (major === 24 && minor >= 21) || (major === 22 && minor >= 23);
  return isSound ? (Module as unknown as { registerHooks: RegisterHooks }).registerHooks : undefined;
}

function hookImportInThisThread(registerHooks: RegisterHooks, settings: LoadSettings): void {
  // These hooks see `require` too, which has its own.
  const isRequire = ({ conditions }: Context): boolean => [...(conditions ?? [])].includes('require');
  registerHooks({
    resolve(specifier, context, next) {
      if (isRequire(context)) return next(specifier, context);
      const found = resolveFirst(specifier, context.parentURL, settings);
      try {
        return found ?? next(specifier, context);
      } catch (error) {
        return resolveAfterFailure(specifier, context.parentURL, error);
      }
    },
    load(url, context, next) {
      if (isRequire(context)) return next(url, context);
      return loadFirst(url, context.importAttributes, settings) ?? rewriteLoaded(url, next(url, context), warn);
    },
  });
}

function hookImportOnLoaderThread(settings: LoadSettings): void {
  const { port1, port2 } = new MessageChannel();
  threadWarnings = port1;
  const data: ThreadData = { settings, warnings: port2 };
  Module.register(pathToFileURL(join(__dirname, 'thread-hooks.js')), { data, transferList: [port2] });
}
