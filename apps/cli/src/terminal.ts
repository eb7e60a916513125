import { isatty } from "node:tty";

export interface Channel {
  readonly write: (text: string) => void;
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

function channelOf(stream: NodeJS.WriteStream): Channel {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const isLive = Boolean(stream.isTTY) && TERM !== "dumb";
  return {
    write: (text) => void stream.write(text),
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
