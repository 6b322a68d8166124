import { AsyncResource } from 'node:async_hooks';
import { type AnyFunction, current, patch, Timing } from '../../../runtime/dist/index.js';
import { binding, type Native } from '../bindings.js';
import { calledFrom } from '../caller.js';
import { postFollowing } from '../completion.js';
import { RealWork } from '../outside/real-work.js';
import { step } from './lane.js';
import { Network } from './network.js';

/**
 * `localhost` has one address, whatever the machine's settings, so that a replay is the same everywhere; a connection
 * to it finds a server on either loopback address. Under `--no-repro` a real server may be on the other, so it has both.
 */
function addressesOf(family: number, both: boolean): string[] {
  if (family === 6) return ['::1'];
  return family === 0 && both ? ['127.0.0.1', '::1'] : ['127.0.0.1'];
}

function lookupShim(lookup: AnyFunction): AnyFunction {
  return function (request: Native, hostname: string, family: number, ...rest: unknown[]) {
    const { iteration } = current;
    if (iteration === null) return lookup.call(this, request, hostname, family, ...rest);
    if (hostname.toLowerCase() !== 'localhost') {
      const api = `${calledFrom(/^node:net$/) ? 'net.connect to' : 'dns.lookup of'} ${hostname}`;
      iteration.extension(RealWork).begin({ api }, [request], true);
      return lookup.call(this, request, hostname, family, ...rest);
    }
    const addresses = addressesOf(family, iteration.session.waitsForOutside);
    const deliver = AsyncResource.bind(() => request.oncomplete(0, addresses));
    const action = step('dns.lookup', 'localhost is looked up', deliver);
    const lane = iteration.extension(Network).opening;
    if (lane === undefined) postFollowing(iteration, Timing.Callback, action);
    else lane.post(Timing.Callback, action);
    return 0;
  };
}

export function patchLookup(): void {
  patch(binding('cares_wrap'), 'getaddrinfo', lookupShim);
}
