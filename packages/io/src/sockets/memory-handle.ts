import { current } from '../../../runtime/dist/index.js';
import { assign, binding, type Native, ownerOf } from '../bindings.js';
import type { Address } from './addresses.js';
import type { Endpoint, Reader } from './endpoint.js';

const { JSStream } = binding('js_stream') as { JSStream: { new (): Native; prototype: Native } };
const { streamBaseState, kReadBytesOrError, kBytesWritten, kLastWriteWasAsync } = binding('stream_wrap');
const { UV_EOF, UV_ENOTCONN } = binding('uv');
const { readBuffer, emitEOF, finishWrite, finishShutdown } = JSStream.prototype;

/** What a handle needs from the network. */
export interface Closer {
  closing(handle: MemoryHandle, callbacks: (() => void)[]): void;
}

/**
 * What lies beneath a `net.Socket` whose connection is in memory. It is a native stream that is driven from JavaScript,
 * so Node's HTTP parser and TLS attach to it as they do to a real one.
 */
export class MemoryHandle extends JSStream implements Reader {
  private referenced = true;
  private sent = 0;

  constructor(
    readonly endpoint: Endpoint,
    private readonly network: Closer,
  ) {
    super();
    endpoint.reader = this;
  }

  get bytesWritten(): number {
    return this.sent;
  }

  get writeQueueSize(): number {
    return this.endpoint.queuedBytes;
  }

  data(bytes: Buffer): void {
    readBuffer.call(this, bytes);
  }

  end(code: number): void {
    if (code === UV_EOF) return emitEOF.call(this);
    // The native stream cannot pass an error on, so it goes straight to the topmost handle.
    const top = ownerOf(this)?._handle ?? this;
    streamBaseState[kReadBytesOrError] = code;
    top.onread();
  }

  // What `net.Socket` calls.

  readStart(): number {
    this.endpoint.setReading(true);
    return 0;
  }

  readStop(): number {
    this.endpoint.setReading(false);
    return 0;
  }

  writeBuffer(request: Native, bytes: Uint8Array): number {
    return this.send(request, Buffer.from(bytes));
  }

  writeUtf8String(request: Native, text: string): number {
    return this.send(request, Buffer.from(text, 'utf8'));
  }

  writeLatin1String(request: Native, text: string): number {
    return this.send(request, Buffer.from(text, 'latin1'));
  }

  writeAsciiString(request: Native, text: string): number {
    return this.writeLatin1String(request, text);
  }

  writeUcs2String(request: Native, text: string): number {
    return this.send(request, Buffer.from(text, 'utf16le'));
  }

  /** Unless all are buffers, each chunk is followed by its encoding. */
  writev(request: Native, chunks: (Buffer | string)[], allBuffers: boolean): number {
    const buffers: Buffer[] = [];
    for (let index = 0; index < chunks.length; index += allBuffers ? 1 : 2) {
      const chunk = chunks[index];
      buffers.push(typeof chunk === 'string' ? Buffer.from(chunk, chunks[index + 1] as BufferEncoding) : chunk);
    }
    return this.send(request, Buffer.concat(buffers));
  }

  shutdown(request: Native): number {
    return this.endpoint.shutdown((status) => request.oncomplete(status));
  }

  close(callback?: () => void): void {
    this.finish(false, callback);
  }

  reset(callback?: () => void): number {
    this.finish(true, callback);
    return 0;
  }

  getsockname(out: object): number {
    return report(out, this.endpoint.local);
  }

  getpeername(out: object): number {
    return report(out, this.endpoint.remote);
  }

  ref(): void {
    this.referenced = true;
  }

  unref(): void {
    this.referenced = false;
  }

  hasRef(): boolean {
    return this.referenced;
  }

  // What native code on top of it calls.

  isClosing(): boolean {
    return this.endpoint.closed;
  }

  onreadstart(): number {
    return this.readStart();
  }

  onreadstop(): number {
    return this.readStop();
  }

  onwrite(request: Native, buffers: Buffer[]): number {
    const { iteration } = this.endpoint.lane;
    // HTTP/2 writes from a native callback of its own, between two steps.
    if (current.iteration !== iteration && iteration.outcome === null) iteration.outside.stop({ api: 'http2' });
    const bytes = Buffer.concat(buffers);
    this.sent += bytes.length;
    return Math.min(
      0,
      this.endpoint.write(bytes, (status) => finishWrite.call(this, request, status), true),
    );
  }

  onshutdown(request: Native): number {
    return this.endpoint.shutdown((status) => finishShutdown.call(this, request, status));
  }

  private send(request: Native, bytes: Buffer): number {
    const status = this.endpoint.write(bytes, (result) => request.oncomplete(result));
    this.sent += bytes.length;
    streamBaseState[kBytesWritten] = bytes.length;
    streamBaseState[kLastWriteWasAsync] = Number(status === 1);
    return Math.min(0, status);
  }

  private finish(reset: boolean, callback?: () => void): void {
    if (this.endpoint.closed) return;
    const callbacks = this.endpoint.close(reset);
    this.network.closing(this, callback === undefined ? callbacks : [...callbacks, callback]);
  }
}

function report(out: object, address: Address | undefined): number {
  Object.assign(out, address);
  return address === undefined ? UV_ENOTCONN : 0;
}

// Options of the kernel, which make no difference here.
for (const name of ['setNoDelay', 'setKeepAlive', 'setBlocking']) assign(MemoryHandle.prototype, name, () => 0);

// `resetAndDestroy` insists on a TCP handle.
Object.defineProperty(binding('tcp_wrap').TCP, Symbol.hasInstance, {
  configurable: true,
  value(this: object, handle: unknown) {
    if (handle instanceof MemoryHandle) return handle.endpoint.local !== undefined;
    return Function.prototype[Symbol.hasInstance].call(this, handle);
  },
});
