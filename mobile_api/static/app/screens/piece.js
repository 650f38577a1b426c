// One piece: what holds it, what is left to check, and its history.
import { h, pairs, section } from "../dom.js";
import { draftAt } from "../drafts.js";
import { row } from "../parts/pieces.js";
import { badge, toneOf } from "../parts/verdicts.js";
import { piecePanels, screen } from "../router.js";
import { worst } from "../rules/verdicts.js";
import { answerTitle } from "../rules/wording.js";
import { mayRecord, nameOf, pieceOf, stageTitle, state } from "../state.js";
import { gettext, localNumber, localTime } from "../words.js";
import { checklistAddress, checklistById, checklistsOf, isExpected, openRules, recentWork } from "../work.js";

const when = (moment) => localTime(moment, state.project.time_zone);
const recentOf = (piece) => recentWork().get(piece.id) ?? [];
const verdictOf = (entry) => entry.receipt?.verdict ?? entry.verdict;

function particulars(piece) {
  const fact = ([name, text]) => {
    const { title = name, unit = "" } = state.terms.facts[name] ?? {};
    return [title, `${text} ${unit}`];
  };
  const own = [
    [gettext("Section"), piece.section],
    [gettext("Profile"), piece.profile],
    [gettext("Heat"), piece.heat],
  ];
  return pairs([...own, ...Object.entries(piece.facts).map(fact)]);
}

function nonconformances(piece) {
  const rows = piece.nonconformances.map(({ number, title, item, stage, opened_at, finding, standing }) => {
    const about = [item, stageTitle(stage), when(opened_at), finding].filter(Boolean).join(" · ");
    return row(null, `${number} ${title}`, about, badge("failed", standing));
  });
  const returned = piece.returned.map(({ stage, note }) =>
    row(null, stageTitle(stage), note, badge("warning", gettext("Sent back"))),
  );
  return [section(gettext("Open nonconformances"), rows), section(gettext("Sent back by the QA manager"), returned)];
}

function checklistRow(piece, checklist, recent) {
  const address = checklistAddress(piece, checklist);
  const total = checklist.items.length;
  const answered = Math.max(0, total - openRules(piece, checklist, recent).length);
  const own = recent.filter(({ record }) => checklistById(record.checklist)?.key === checklist.key);
  const failed = piece.stages[checklist.stage] === "failed" || own.some((entry) => verdictOf(entry) === "fail");
  let mark = badge(piece.checklists[checklist.key]?.status ?? "not-started");
  if (own.length) mark = badge("pending", gettext("Recorded here"));
  if (failed) mark = badge("failed");
  if (draftAt(address)) mark = badge("pending", gettext("Continue"));
  const about = `${stageTitle(checklist.stage)} · ${gettext("{answered} of {total} answered", { answered, total })}`;
  return row(mayRecord() ? address : null, checklist.title, about, mark);
}

function checklists(piece) {
  const recent = recentOf(piece);
  const begun = new Set(recent.map(({ record }) => checklistById(record.checklist)?.key));
  const isDue = (each) => isExpected(piece, each) || begun.has(each.key) || draftAt(checklistAddress(piece, each));
  const rows = (wanted) =>
    checklistsOf(piece.kind)
      .filter(wanted)
      .map((each) => checklistRow(piece, each, recent));
  const others = mayRecord() ? rows((each) => !isDue(each)) : [];
  const summary = h("summary", gettext("Other checklists: {count}", { count: others.length }));
  return [
    section(gettext("Checklists"), rows(isDue)),
    others.length > 0 && h("details", summary, h("div.rows", others)),
  ];
}

function readingRow({ rule: id, item, value = "", design, verdict, standing, note, skip_reason }) {
  const rule = state.terms.rules[id];
  const title = [rule?.title ?? state.terms.rule_titles[id] ?? id, item].filter(Boolean).join(" · ");
  const figure = value && (rule?.kind === "choice" ? answerTitle(value) : `${localNumber(value)} ${rule?.unit ?? ""}`);
  const about = [figure, design && gettext("drawn {size}", { size: localNumber(design) }), note, skip_reason];
  return row(
    null,
    title,
    about.filter(Boolean).join(" · "),
    verdict && badge(standing === "stale" && verdict === "pass" ? "stale" : verdict),
  );
}

function visit(title, about, status, readings, note) {
  const summary = h("summary", h("span", h("b", title), h("small", about)), badge(status));
  return h("details", summary, note && h("p", note), h("div.rows", readings.map(readingRow)));
}

function history(piece) {
  const titleOf = (id) => checklistById(id)?.title ?? gettext("Single readings");
  const connections = [...piece.welds, ...piece.joints].flatMap(({ item, records }) =>
    records.map((each) => ({ ...each, item })),
  );
  const shown = new Set([...piece.inspections, ...connections].map(({ id }) => id));
  const unsent = recentOf(piece).filter(({ id }) => !shown.has(id));
  const own = unsent.map((entry) => {
    const { record } = entry;
    const about = `${when(record.made_at)} · ${entry.receipt ? gettext("Sent") : gettext("Unsent")}`;
    return visit(
      entry.title,
      about,
      verdictOf(entry),
      record.type === "inspection" ? record.readings : [],
      record.note,
    );
  });
  const past = piece.inspections.map(({ checklist, inspected_at, inspector_name, readings, note, void: isVoid }) => {
    const verdicts = readings.map(({ verdict, standing }) =>
      standing === "stale" && verdict === "pass" ? "undecided" : verdict,
    );
    const status = isVoid ? "void" : (worst(verdicts) ?? "void");
    return [
      inspected_at,
      visit(titleOf(checklist), `${when(inspected_at)} · ${inspector_name}`, status, readings, note),
    ];
  });
  for (const { item, title, inspected_at, inspector_name, verdict, note } of connections) {
    const about = [when(inspected_at), inspector_name, note].filter(Boolean).join(" · ");
    past.push([inspected_at, row(null, [item, title].filter(Boolean).join(" · "), about, verdict && badge(verdict))]);
  }
  past.sort(([first], [second]) => Date.parse(first) - Date.parse(second));
  return section(gettext("History"), [...past.map(([, node]) => node), ...own].reverse());
}

piecePanels.push(
  { order: 0, draw: particulars },
  { order: 10, draw: nonconformances },
  { order: 20, draw: checklists },
  { order: 90, draw: history },
);

async function pieceScreen({ id }) {
  const piece = await pieceOf(id);
  if (!piece) return null;
  const verdicts = recentOf(piece).map(verdictOf);
  // A pass from the last download must not outshine what has been found since.
  const doubted = toneOf(piece.status) === "pass" && verdicts.some((verdict) => verdict !== "pass");
  const status = verdicts.includes("fail") ? "failed" : doubted ? "pending" : piece.status;
  const panels = [...piecePanels].sort((first, second) => first.order - second.order);
  return h(
    "div.page",
    h("h1", nameOf(piece), h("small", state.terms.kinds[piece.kind]), badge(status)),
    !state.pieces.has(piece.id) && h("p.notice.undecided", gettext("This piece was removed from the structure.")),
    await Promise.all(panels.map(({ draw }) => draw(piece))),
  );
}

screen("piece/:id", pieceScreen, { live: true, list: true });
