// What is left to do on a piece: the server's word, less what this tablet has recorded since.
import { path } from "./router.js";
import { state } from "./state.js";

const UNSETTLED = new Set(["not-examined", "incomplete", "rejected", "repaired"]);

/** Outbox entries that the last download does not show yet, by piece id. */
export function recentWork() {
  const byPiece = new Map();
  for (const entry of state.outbox) {
    if (entry.project !== state.project.id || entry.downloaded || entry.receipt?.outcome === "refused") continue;
    byPiece.set(entry.record.piece, [...(byPiece.get(entry.record.piece) ?? []), entry]);
  }
  return byPiece;
}

export const checklistById = (id) => state.terms.checklists.find((checklist) => checklist.id === id);

export function checklistsOf(kind) {
  state.terms.byKind ??= {};
  const order = state.terms.stages.map(({ key }) => key);
  return (state.terms.byKind[kind] ??= state.terms.checklists
    .filter((checklist) => checklist.current && checklist.kinds.includes(kind))
    .sort((first, second) => order.indexOf(first.stage) - order.indexOf(second.stage)));
}

const holds = (checklist, { stage, rule }) =>
  checklist.stage === stage && checklist.items.some((item) => item.rule === rule);

/** Required or begun; or else the first in which a repaired item can be measured again. */
export function isExpected(piece, checklist) {
  const inHand = (each) => each.required || each.key in piece.checklists;
  const homeOf = (repair) => {
    const fitting = checklistsOf(piece.kind).filter((each) => holds(each, repair));
    return fitting.find(inHand) ?? fitting[0];
  };
  return inHand(checklist) || piece.repairs.some((repair) => homeOf(repair) === checklist);
}

/** Items that are unanswered, or are to be measured again after a repair. */
export function openRules(piece, checklist, recent = []) {
  const rules = checklist.items.map(({ rule }) => rule);
  const again = piece.repairs.filter((repair) => holds(checklist, repair));
  const unanswered = piece.checklists[checklist.key]?.open ?? rules;
  const open = again.length ? [...new Set([...unanswered, ...again.map(({ rule }) => rule)])] : unanswered;
  const readings = recentReadings(checklist, recent);
  return readings.length ? open.filter((rule) => !isAnswered(piece, checklist, rule, readings)) : open;
}

export const recentReadings = (checklist, recent = []) =>
  recent
    .filter(({ record }) => checklistById(record.checklist)?.key === checklist.key)
    .flatMap(({ record }) => record.readings);

/** The drawn holes of an item that neither the server nor these readings have. A skip with no place is for them all. */
export function openPlaces(piece, checklist, rule, readings) {
  const [begun, own] = [piece.checklists[checklist.key], readings.filter((reading) => reading.rule === rule)];
  if ((begun && !begun.open.includes(rule)) || own.some(({ item, skip_reason }) => skip_reason && !item)) return [];
  const left = begun?.open_places?.[rule] ?? (piece.places?.[rule] ?? []).map(({ item }) => item);
  return left.filter((place) => place && !own.some(({ item }) => item === place));
}

export const isAnswered = (piece, checklist, rule, readings) =>
  readings.some((reading) => reading.rule === rule) && !openPlaces(piece, checklist, rule, readings).length;

export const checklistAddress = (piece, checklist) => path("piece", piece.id, "checklist", checklist.key);

/** [{ stage, checklist }] or [{ stage, weld }] or [{ stage, joint }] */
export function tasksOf(piece, recent = []) {
  const tasks = [];
  for (const checklist of checklistsOf(piece.kind)) {
    const expected = isExpected(piece, checklist);
    if (expected && openRules(piece, checklist, recent).length) tasks.push({ stage: checklist.stage, checklist });
  }
  for (const [type, connections] of [
    ["weld", piece.welds],
    ["joint", piece.joints],
  ]) {
    for (const { id, stage, status } of connections) {
      if (UNSETTLED.has(status) && !recent.some(({ record }) => record[type] === id)) tasks.push({ stage, [type]: id });
    }
  }
  return tasks;
}

const collator = new Intl.Collator(undefined, { numeric: true });
export const inOrder = (first, second) => collator.compare(first, second);
export const byMark = (first, second) =>
  first.mark === second.mark ? first.number - second.number : inOrder(first.mark, second.mark);
