// The keyboard. A letter is a shortcut only if it stands alone, so typed words never run as any.
import { $, discard, isBusy, submit, tell } from "./page.js";
import { isDirty, textFields } from "./morph.js";

const WAIT_FOR_A_WORD = 400, END_OF_A_WORD = 1200;
let shortcut = null;
let wordEnds = 0;
let lastKey = "";
let held = [];

const control = key => $(`[data-key="${CSS.escape(key)}"]`);
const isLetter = key => /^[\p{L} ]$/u.test(key);
const takesWords = field => field.matches("textarea, select, input[name=words]");

function runShortcut() {
  const { key, timer } = shortcut;
  clearTimeout(timer);
  shortcut = null;
  control(key)?.click();
}

function ignoreWords() {
  clearTimeout(shortcut?.timer);
  shortcut = null;
  wordEnds = Date.now() + END_OF_A_WORD;
  tell("Those keys did nothing. To write a comment, click its box first.", true);
}

function escape(field) {
  const form = field.form ?? $("#new-comment");
  if (form && (!form.matches("[data-at-once]") || form.dataset.state === "refused")) discard(form);
  field.blur();
}

// In a comment, Enter saves and stays, since more words may follow. A second one goes on.
function enter(field) {
  const next = $("button[name=next]", field.form), goesOn = field.name === "points" || lastKey === "Enter";
  if (next && goesOn) submit(field.form, next);
  else if (isDirty(field.form)) submit(field.form, null);
  else if (field.form.id === "new-comment") escape(field);
}

// Returns whether the key was dealt with here, so that the browser must do nothing with it.
function press(key, hasShift) {
  if (shortcut && isLetter(key) && key !== shortcut.key) ignoreWords();
  if (shortcut) runShortcut();
  if (isBusy()) return held.push([key, hasShift]);
  const field = document.activeElement, isInAField = textFields(document).includes(field);
  const isInAWord = !takesWords(field) && Date.now() < wordEnds && (key.length === 1 || key === "Enter");
  let isDone = true;
  if (isInAWord) ignoreWords();
  else if (key === "Escape") { wordEnds = 0; escape(field); }
  else if (key === "Enter" && isInAField && !hasShift) enter(field);
  else if (takesWords(field) || !isLetter(key) || (key === " " && !isInAField)) isDone = false;
  else if (!control(key)) ignoreWords();
  else if (control(key).id === "general") control(key).click();
  else shortcut = { key, timer: setTimeout(runShortcut, WAIT_FOR_A_WORD) };
  lastKey = key;
  return isDone;
}

// What the browser would have done with a key that was held back.
function type(key) {
  const field = document.activeElement;
  if (!textFields(document).includes(field)) return;
  if (key === "Tab") return textFields(field.form)[textFields(field.form).indexOf(field) + 1]?.focus();
  if (key.length > 1 && key !== "Backspace" && key !== "Enter") return;
  const { selectionStart: start, selectionEnd: end } = field, erases = key === "Backspace";
  const text = erases ? "" : key === "Enter" ? "\n" : key;
  field.setRangeText(text, erases && start === end ? Math.max(0, start - 1) : start, end, "end");
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

document.addEventListener("keydown", event => {
  const isOurs = !(event.ctrlKey || event.metaKey || event.altKey || event.isComposing);
  if (isOurs && event.key !== "Shift" && press(event.key, event.shiftKey)) event.preventDefault();
});

// After a refusal, the keys were meant for a page that never came.
document.addEventListener("ready", ({ detail: hasWorked }) => {
  const keys = held;
  held = [];
  if (!hasWorked && keys.length) wordEnds = Date.now() + END_OF_A_WORD;
  for (const [key, hasShift] of hasWorked ? keys : []) if (!press(key, hasShift)) type(key);
});

document.addEventListener("pointerdown", () => { wordEnds = 0; lastKey = ""; });
