// Says why the trace view shows no trace, or one that is not to be trusted.

import type { Property } from "./protocol";

export interface Situation {
  property?: Pick<Property, "status" | "title">;
  /** The server that runs has listed the properties of the file. */
  listed: boolean;
  /** The check was asked for in a prompt, so no file has it. */
  asked: boolean;
  trace: { stale: boolean } | null;
}

const gone = "The result is gone: results last until they are cleared or the server restarts.";

export function noticeFor({ property, listed, asked, trace }: Situation): { notice: string; canCheck: boolean } {
  if (!listed) {
    return { notice: "Waiting for the server. It has no results when it starts.", canCheck: false };
  }
  if (!property) {
    return { notice: asked ? gone : "This property has been changed or removed.", canCheck: asked };
  }
  if (property.status === "running") {
    return { notice: "The property is being checked again.", canCheck: false };
  }
  if (trace) {
    return { notice: trace.stale ? "Out of date: the specification has changed since this trace was found." : "", canCheck: trace.stale };
  }
  return { notice: property.status === "unchecked" ? gone : `There is no trace: ${property.title}`, canCheck: true };
}
