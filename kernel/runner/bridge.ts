import { Dealer, Subscriber } from "zeromq";
import { addressOf, type Connection, createMessage, decode, encode, type Message } from "../protocol/wire.js";

const NUDGE_MILLISECONDS = 100;

/** Stands in for the WebSocket of a Jupyter server, so that @jupyterlab/services can talk straight to a kernel. */
export class Bridge {
  readonly protocol = "";
  onopen = (): void => {};
  onmessage = (_event: { data: string }): void => {};
  private readonly sockets = {
    shell: new Dealer({ linger: 0, sendTimeout: 0, sendHighWaterMark: 0 }),
    control: new Dealer({ linger: 0, sendTimeout: 0, sendHighWaterMark: 0 }),
    iopub: new Subscriber({ linger: 0, receiveHighWaterMark: 0 }),
  };
  private nudging: NodeJS.Timeout | undefined;

  constructor(private readonly connection: Connection) {
    this.sockets.iopub.subscribe();
    for (const channel of ["shell", "control", "iopub"] as const) {
      this.sockets[channel].connect(addressOf(connection, channel));
      void this.listen(channel);
    }
    // A subscription takes effect silently. It is known to work once the status of some request has come through.
    this.nudging = setInterval(
      () => this.transmit("control", createMessage("kernel_info_request", {})),
      NUDGE_MILLISECONDS,
    );
  }

  send(data: string): void {
    const { channel, ...message } = JSON.parse(data);
    this.transmit(channel, message);
  }

  close(): void {
    clearInterval(this.nudging);
    for (const socket of Object.values(this.sockets)) socket.close();
  }

  private transmit(channel: "shell" | "control", message: Message): void {
    void this.sockets[channel].send(encode(this.connection, { route: [], message }));
  }

  private async listen(channel: "shell" | "control" | "iopub"): Promise<void> {
    for await (const frames of this.sockets[channel]) {
      const message = decode(this.connection, frames)?.message;
      if (!message) continue;
      if (!this.nudging) {
        this.onmessage({ data: JSON.stringify({ ...message, channel }) });
      } else if (channel === "iopub") {
        clearInterval(this.nudging);
        this.nudging = undefined;
        this.onopen();
      }
    }
  }
}
