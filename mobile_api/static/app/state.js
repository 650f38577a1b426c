// What the screens show: the login, the open project, its pieces, and this tablet's unsent work.
import * as database from "./database.js";

export const state = {
  session: null, // { token, user, projects, limits, project }; the token is null once it has lapsed
  project: null,
  terms: null,
  pieces: new Map(),
  drafts: new Map(),
  outbox: [],
  link: "idle", // idle, busy, offline or trouble
  trouble: "",
  syncedAt: null,
  cursor: "",
  storageFault: false,
};

const events = new EventTarget();
/** "status" is for the bar; "data" redraws lists too. */
export const on = (name, listener) => events.addEventListener(name, listener);
export const tell = (name) => events.dispatchEvent(new Event(name));

export const isMine = (work) => work.user === state.session?.user.id;
export const mayRecord = () => state.project.roles.some((role) => role === "inspector" || role === "manager");
export const nameOf = (piece) => `${piece.mark}/${piece.number}`;
export const stageTitle = (key) => state.terms.stages.find((stage) => stage.key === key)?.title ?? key;

export async function saveSession(changes) {
  state.session = changes && { ...state.session, ...changes };
  await database.put("settings", state.session, "session");
  tell("status");
}

export async function loadWork() {
  state.drafts = new Map((await database.all("drafts")).map((draft) => [draft.key, draft]));
  await loadOutbox();
}

export async function loadOutbox() {
  state.outbox = (await database.all("outbox")).sort((first, second) => first.order - second.order);
  tell("status");
}

export async function openProject() {
  const projects = state.session?.projects ?? [];
  const project = projects.find(({ id }) => id === state.session.project) ?? projects[0] ?? null;
  const download = project && (await database.get("settings", `download ${project.id}`));
  const terms = project && (await database.get("terms", project.id));
  const pieces = project ? await database.all("pieces", database.under(project.id)) : [];
  Object.assign(state, {
    project,
    terms: terms ?? null,
    syncedAt: download?.at ?? null,
    cursor: download?.cursor ?? "",
  });
  state.pieces = new Map(pieces.map((piece) => [piece.id, piece]));
}

export async function load() {
  state.session = (await database.get("settings", "session")) ?? null;
  await Promise.all([loadWork(), openProject()]);
}

/** The whole piece, even one that was removed after work on it had begun. */
export const pieceOf = (id) => database.get("details", [state.project.id, Number(id)]);

/** Downloads go; drafts, unsent records and their photos never do. */
export async function forgetDownloads() {
  await database.write(["settings", "terms", "pieces", "details"], (settings, ...stores) => {
    settings.delete(IDBKeyRange.bound("download ", "download~"));
    for (const store of stores) store.clear();
  });
}
