import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { setTimeout as pause } from 'node:timers/promises';
import { messageOf } from '@soglia/core';

const DRAIN_MS = 10_000;

type Exchange = Parameters<RequestListener>;

/** Resolves when the work is done, which may be after the caller has hung up. */
export type Handler = (...exchange: Exchange) => Promise<void>;

/** The server's socket. It opens first, so that a taken port stops the start before any work. */
export class Listener {
  private readonly server: Server = createServer((req, res) => this.take([req, res]));
  private readonly early: Exchange[] = [];
  private handler: Handler | undefined;
  private underWay = 0;

  /** Gives the port, which the system chooses when asked for 0. */
  async open(host: string, port: number): Promise<number> {
    this.server.on('clientError', refuseMalformed);
    // Longer than a proxy's usual minute, so that the proxy is the one to close.
    this.server.keepAliveTimeout = 65_000;
    try {
      await once(this.server.listen(port, host), 'listening');
    } catch (error) {
      const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
      const problem = isTaken
        ? `Port ${port} is in use`
        : `Cannot listen on ${host}:${port} (${messageOf(error)})`;
      const flags = isTaken ? '--port or SOGLIA_PORT' : '--host and --port';
      throw new Error(`${problem}. Choose another with ${flags}.`, { cause: error });
    }
    return (this.server.address() as AddressInfo).port;
  }

  /** Requests that came during the start have waited for this. */
  serve(handler: Handler): void {
    this.handler = handler;
    for (const exchange of this.early.splice(0)) this.take(exchange);
  }

  /** Takes no more requests, and lets those under way finish. */
  async close(): Promise<void> {
    const giveUpAt = performance.now() + DRAIN_MS;
    const closed = once(this.server.close(), 'close');
    const idle = setInterval(() => this.server.closeIdleConnections(), 50);
    const deadline = setTimeout(
      () => this.server.closeAllConnections(),
      this.handler ? DRAIN_MS : 0,
    );
    await closed;
    clearInterval(idle);
    clearTimeout(deadline);
    while (this.underWay > 0 && performance.now() < giveUpAt) await pause(20);
  }

  private take(exchange: Exchange): void {
    if (!this.handler) return void this.early.push(exchange);
    this.underWay += 1;
    const end = (): void => void (this.underWay -= 1);
    this.handler(...exchange).then(end, end);
  }
}

// Node's own answer to a request that it cannot parse has no body.
function refuseMalformed(error: NodeJS.ErrnoException, socket: Duplex): void {
  if (!socket.writable || !error.code?.startsWith('HPE_')) return void socket.destroy();
  const isTooLarge = error.code === 'HPE_HEADER_OVERFLOW';
  const message = isTooLarge
    ? 'The headers are too large.'
    : 'The request line or a header is malformed.';
  const body = JSON.stringify({ errors: [{ code: 'auth/argument-error', message }] });
  const status = isTooLarge ? '431 Request Header Fields Too Large' : '400 Bad Request';
  const headers = `Content-Type: application/json\r\nContent-Length: ${body.length}\r\nConnection: close`;
  socket.end(`HTTP/1.1 ${status}\r\n${headers}\r\n\r\n${body}`, () => socket.destroy());
}
