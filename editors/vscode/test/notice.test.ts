import assert from "node:assert/strict";
import { test } from "node:test";
import { noticeFor, type Situation } from "../src/traceNotice";

test("a trace that is gone is blamed on an edit only after one", () => {
  const cases: [Partial<Situation>, RegExp, boolean][] = [
    [{ listed: false }, /Waiting for the server/, false],
    [{}, /changed or removed/, false],
    [{ asked: true }, /server restarts/, true],
    [{ property: { status: "unchecked", title: "" } }, /server restarts/, true],
    [{ property: { status: "stale", title: "" }, trace: { stale: true } }, /Out of date/, true],
    [{ property: { status: "violated", title: "" }, trace: { stale: false } }, /^$/, false],
  ];
  for (const [situation, says, offers] of cases) {
    const { notice, canCheck } = noticeFor({ listed: true, asked: false, trace: null, ...situation });
    assert.match(notice, says);
    assert.equal(canCheck, offers, notice);
  }
});
