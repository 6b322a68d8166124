import { resolve } from 'node:path';

/** One end of a TCP connection, as `socket.address()` gives it. */
export interface Address {
  address: string;
  family: 'IPv4' | 'IPv6';
  port: number;
}

/** Where a server listens: at an address, or at the path of a Unix socket or a named pipe. */
export type Binding = (Address & { ipv6Only?: boolean }) | { path: string };

/** Where a client wants to go. `anyFamily` is for `localhost`, which names both loopback addresses. */
export type Destination = { address: string; port: number; anyFamily?: boolean } | { path: string };

export function addressAt(address: string, port: number): Address {
  return { address, family: address.includes(':') ? 'IPv6' : 'IPv4', port };
}

export function isWildcard(address: string): boolean {
  return address === '::' || address === '0.0.0.0';
}

/** The loopback address that a connection to `address` arrives at, or undefined if it may leave the machine. */
export function loopbackOf(address: string): string | undefined {
  if (address === '::' || address === '::1') return '::1';
  if (address === '0.0.0.0') return '127.0.0.1';
  return /^(?:::ffff:)?(127\.\d+\.\d+\.\d+)$/.exec(address)?.[1];
}

export function pipePath(path: string): string {
  return path.startsWith('\0') ? path : resolve(path);
}

function covers(bound: Address & { ipv6Only?: boolean }, address: string): boolean {
  if (bound.address === '::') return address.includes(':') || !bound.ipv6Only;
  return bound.address === address || (bound.address === '0.0.0.0' && !address.includes(':'));
}

export function accepts(bound: Binding, to: Destination): boolean {
  if ('path' in bound || 'path' in to) return 'path' in bound && 'path' in to && bound.path === to.path;
  return bound.port === to.port && (covers(bound, to.address) || (to.anyFamily === true && covers(bound, '::1')));
}

export function conflicts(a: Binding, b: Binding): boolean {
  if ('path' in a || 'path' in b || a.port !== b.port) return false;
  return covers(a, b.address) || covers(b, a.address);
}

/** How a server that listens at `bound` sees an address: one on both families gets IPv4 addresses in IPv6 form. */
export function asSeenBy(bound: Address, { address, port, family }: Address): Address {
  return addressAt(bound.family === 'IPv6' && family === 'IPv4' ? `::ffff:${address}` : address, port);
}
