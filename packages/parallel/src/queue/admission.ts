import { setTimeout as sleep } from "node:timers/promises";
import { requireWithin } from "@breakline/core/internal";

/** What Redis says of itself and of the queue. */
export interface QueueStatus {
  readonly usedBytes: number;
  /** Infinity where it has no maxmemory. */
  readonly mostBytes: number;
  /** Whether it drops keys to make room, and so is never full. */
  readonly evicts: boolean;
  /** The jobs that workers have in hand. */
  readonly activeJobs: number;
}

export interface QueueProbe {
  readonly readStatus: () => Promise<QueueStatus>;
  /** Called now and then while there is no room, with the seconds since anything moved. */
  readonly onFull: (seconds: number) => Promise<void>;
  readonly signal: AbortSignal;
}

const LEAST_JOBS_IN_FLIGHT = 256;
/** Beyond this, jobs are sent only as the workers show that they can take them. */
const SPARE_BYTES = 256e6;
/** The rest of Redis' memory is for other submitters, and for the copies in its buffers. */
const OWN_SHARE = 0.25;
/** A Redis that is quite full cannot even take a result. */
const USABLE_SHARE = 0.85;
const POLL_MILLISECONDS = 50;

/** Decides how many jobs, and how many bytes, a submitter has on the queue. */
export class Admission {
  private readonly probe: QueueProbe;
  private status: QueueStatus;
  /** Sent since the status was read. */
  private newBytes = 0;
  private readonly sent = { jobs: 0, bytes: 0 };
  private waitingJobs = 0;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(probe: QueueProbe, status: QueueStatus) {
    this.probe = probe;
    this.status = status;
  }

  /** Twice what the workers have in hand, so that it grows until jobs wait for them. */
  get capacity(): number {
    const { sent, status, waitingJobs } = this;
    // While one job waits for room, reading further series would only fill this process.
    if (waitingJobs > 0) return sent.jobs + waitingJobs;
    return Math.max(LEAST_JOBS_IN_FLIGHT, 2 * status.activeJobs);
  }

  async refresh(): Promise<void> {
    const counted = this.newBytes;
    this.status = await this.probe.readStatus();
    this.newBytes = Math.max(0, this.newBytes - counted);
  }

  /** Refuses a job that Redis could not hold even if it were empty. */
  checkSize(bytes: number): void {
    requireWithin(bytes, {
      subject: "A job on this Redis",
      unit: "bytes",
      limit: Math.floor((USABLE_SHARE * this.status.mostBytes) / 2.5),
      instead: "Raise its maxmemory, or analyse this series without `queue`.",
    });
  }

  /** Waits until a job may be sent. One that `isThere` already needs no room. */
  async enter(bytes: number, isThere: () => Promise<boolean>): Promise<void> {
    if (this.waitingJobs === 0 && this.hasShare(bytes) && this.hasRoom(bytes))
      return this.count(bytes);
    this.waitingJobs++;
    try {
      if (await isThere()) return this.count(bytes);
      await (this.turn = this.turn.then(() => this.waitForRoom(bytes)));
    } finally {
      this.waitingJobs--;
    }
  }

  leave(bytes: number): void {
    this.sent.jobs--;
    this.sent.bytes -= bytes;
  }

  private count(bytes: number): void {
    this.sent.jobs++;
    this.sent.bytes += bytes;
    this.newBytes += bytes;
  }

  private hasShare(bytes: number): boolean {
    const { sent, status } = this;
    const total = sent.bytes + bytes;
    // Idle workers may have more than the share, as far as Redis has room.
    const isWanted = sent.jobs <= 1.5 * status.activeJobs && (sent.jobs === 0 || !status.evicts);
    return isWanted || total <= Math.min(SPARE_BYTES, OWN_SHARE * status.mostBytes);
  }

  private hasRoom(bytes: number): boolean {
    const { usedBytes, mostBytes, evicts } = this.status;
    return evicts || usedBytes + 2 * (this.newBytes + bytes) <= USABLE_SHARE * mostBytes;
  }

  private async waitForRoom(bytes: number): Promise<void> {
    for (
      let since = performance.now();
      ;
      await sleep(POLL_MILLISECONDS, undefined, { signal: this.probe.signal })
    ) {
      if (!this.hasShare(bytes) || !this.hasRoom(bytes)) await this.refresh();
      if (this.hasShare(bytes) && this.hasRoom(bytes)) return this.count(bytes);
      if (this.sent.jobs > 0 || this.status.activeJobs > 0) since = performance.now();
      if (!this.hasRoom(bytes)) await this.probe.onFull((performance.now() - since) / 1000);
    }
  }
}
