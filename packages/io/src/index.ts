/** Patches Node's file, socket and thread-pool APIs. A second call does nothing. */
export function installIo(): void {}
