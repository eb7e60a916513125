import { writeSync } from "node:fs";
import { isatty } from "node:tty";

export interface Channel {
  /** Never throws. After a failure it writes nothing more, so that the command can finish its files. */
  readonly write: (text: string) => void;
  /** Why writing has stopped, if it has: the reader has gone, or the disk is full. */
  readonly failure?: () => NodeJS.ErrnoException | undefined;
  /** Whether a person is watching, and lines can be redrawn. */
  readonly isLive: boolean;
  readonly hasColour: boolean;
  readonly width: number;
}

/** All that a command touches of its process, so that tests can stand in for it. */
export interface Terminal {
  readonly out: Channel;
  readonly err: Channel;
  /** Undefined where nothing is piped in. */
  readonly stdin: () => AsyncIterable<Uint8Array | string> | undefined;
}

const FULL_PIPE_WAIT_MILLISECONDS = 2;

/** Node's own streams pass over a short write to a file, and report a closed pipe only later. */
function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_WAIT_MILLISECONDS);
    }
  }
}

function channelOf(stream: NodeJS.WriteStream & { fd: number }): Channel {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const isLive = Boolean(stream.isTTY) && TERM !== "dumb";
  let failure: NodeJS.ErrnoException | undefined;
  stream.on("error", (error: Error) => (failure ??= error));
  function write(text: string): void {
    try {
      if (failure) return;
      if (stream.isTTY) stream.write(text);
      else writeAll(stream.fd, text);
    } catch (error) {
      failure = error as Error;
    }
  }
  return {
    write,
    failure: () => failure,
    isLive,
    hasColour: !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : isLive),
    width: stream.columns || 80,
  };
}

export function processTerminal(): Terminal {
  return {
    out: channelOf(process.stdout),
    err: channelOf(process.stderr),
    stdin: () => (isatty(0) ? undefined : process.stdin),
  };
}
