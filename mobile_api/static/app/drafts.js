// Work in hand. A draft is stored on every keystroke, and becomes an outbox entry in one transaction.
import * as database from "./database.js";
import { hex } from "./sha256.js";
import { loadWork, nameOf, state, tell } from "./state.js";
import { sync } from "./sync.js";

const closed = new WeakSet();

function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  return hex(bytes).replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

const keyOf = (address) => `${state.session.user.id} ${state.project.id} ${address}`;
export const draftAt = (address) => state.drafts.get(keyOf(address));

/** The draft that was begun at this address, or a new one that is not stored until it is changed. */
export async function openDraft(address, piece, title, content) {
  const key = keyOf(address);
  const owner = { user: state.session.user.id, project: state.project.id, piece: piece.id };
  const blank = { step: 0, photos: [], note: "", signature: [], instrument: "" };
  const named = { key, id: newId(), address, title: `${nameOf(piece)} · ${title}` };
  return (await database.get("drafts", key)) ?? { ...named, ...owner, ...blank, ...content };
}

/** A full disk is shown in the bar until a write succeeds again. */
async function guarded(writing) {
  try {
    await writing;
    state.storageFault = false;
  } catch (error) {
    state.storageFault = true;
    throw error;
  } finally {
    tell("status");
  }
}

export async function saveDraft(draft, changePhotos = () => {}) {
  if (closed.has(draft)) return;
  state.drafts.set(draft.key, draft);
  await guarded(database.write(["drafts", "photos"], (drafts, photos) => (drafts.put(draft), changePhotos(photos))));
}

async function close(draft, names, change) {
  closed.add(draft);
  try {
    await guarded(
      database.write(["drafts", ...names], (drafts, ...rest) => (drafts.delete(draft.key), change(...rest))),
    );
  } catch (error) {
    closed.delete(draft);
    throw error;
  }
  await loadWork();
}

export const discardDraft = (draft) => close(draft, ["photos"], (photos) => photos.delete(database.under(draft.id)));

/** `verdict` is the tablet's own, to be compared with the server's. */
export async function submit(draft, content, verdict) {
  if (closed.has(draft)) return;
  const { id, user, project, piece, title, note, instrument, photos } = draft;
  // A refused record that was put right keeps its time, since a weld's records are taken in the order of their times.
  draft.made_at ??= new Date().toISOString();
  const signature = draft.signature.length ? draft.signature : null;
  const record = { id, piece, made_at: draft.made_at, note, instrument, photos, signature, ...content };
  const order = Math.max(Date.now(), (state.outbox.at(-1)?.order ?? 0) + 1);
  const entry = { id, user, project, title, record, draft, verdict, order, state: "waiting" };
  await close(draft, ["outbox"], (outbox) => outbox.put(entry));
  sync();
}

/** Makes a refused record a draft again. */
export async function reopen(entry) {
  await database.write(["outbox", "drafts"], (outbox, drafts) => (drafts.add(entry.draft), outbox.delete(entry.id)));
  await loadWork();
}

export async function discardEntry({ id }) {
  await database.write(
    ["outbox", "photos"],
    (outbox, photos) => (outbox.delete(id), photos.delete(database.under(id))),
  );
  await loadWork();
}
