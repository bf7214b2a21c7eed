import { expect, test } from "vitest";
import { asCsv } from "./exporting";
import { History, type Piece } from "./History";
import { Picture, rowsOf } from "./Picture";
import { panned, roundTimes, showing, zoomed } from "./view";

/** A pump that works for 1 in every 2, and in the middle of the run once at twice the power. */
function pumping(strokes: number) {
  const history = new History({
    machines: ["Pump"],
    rules: ["R1: Pump", '=R2: "Idle", for now'].map((name) => ({
      machine: "Pump",
      name,
      place: null,
    })),
    resources: { power: 8 },
    variables: [],
    durations: "random",
    amounts: "random",
  });
  const piece: Piece = {
    heading: null,
    last_step: 0,
    has_ending: false,
    instants: [0],
    tasks: [],
    levels: [],
    values: [],
  };
  for (let time = 0; time < 2 * strokes; time += 2) {
    const power = time === strokes ? 10 : 5;
    piece.tasks.push(
      [time + 1, 0, 0, 0, time, time + 1, [power]],
      [time + 2, 0, 1, 1, time + 1, null, []],
    );
    piece.levels.push([time, [1]], [time, [power]], [time + 1, [0]]);
    piece.instants.push(time + 1, time + 2);
  }
  history.add(piece);
  return history;
}

test("a long run costs as much as its pixels, and no peak is lost", () => {
  const history = pumping(5_000);
  const boxes: [number, string][] = [];
  const pen = {
    box: (...[, , , height, colour]: [number, number, number, number, string]) =>
      void boxes.push([height, colour]),
    text() {},
  };
  new Picture(history, rowsOf(history, []), { from: 0, to: history.horizon }, 600).drawRows(
    pen,
    null,
  );
  expect(boxes.length).toBeLessThan(3_000);
  expect(boxes.filter(([height, colour]) => colour === "--danger" && height > 1)).toHaveLength(1);
});

test("a point tells its task, its step and who holds what", () => {
  const history = pumping(2);
  const picture = new Picture(history, rowsOf(history, []), { from: 0, to: 4 }, 600);
  expect(picture.at(picture.xOf(2.5), 5)).toEqual({
    text: "Pump, R1: Pump, from 2 to 3, power 10",
    step: 3,
  });
  expect(picture.at(picture.xOf(0.5), 30)).toEqual({ text: "power = 5", step: 0 });
  expect([history.holders(0, 2), history.holders(0, 3)]).toEqual([
    [{ machine: "Pump", amount: 10 }],
    [],
  ]);
});

test("CSV keeps a model's text as text", () => {
  const history = pumping(1);
  expect(asCsv(history, rowsOf(history, [])).split("\r\n")).toEqual([
    "kind,name,start,end,value,power",
    "rule,Pump,0,1,R1: Pump,5",
    `rule,Pump,1,,"'=R2: ""Idle"", for now",`,
    "resource,power,0,1,5,",
    "resource,power,1,,0,",
    "",
  ]);
});

test("a view stays within the run", () => {
  const whole = { from: 0, to: 100 };
  const near = zoomed(whole, 4, 20, whole);
  expect(near).toEqual({ from: 15, to: 40 });
  expect(panned(near, -1, whole)).toEqual({ from: 0, to: 25 });
  expect(showing(near, 99, whole)).toEqual({ from: 75, to: 100 });
  expect(zoomed(near, 0.01, 20, whole)).toEqual(whole);
  expect(roundTimes(near, 3)).toEqual([20, 30, 40]);
});
