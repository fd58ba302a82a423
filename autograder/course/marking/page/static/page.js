// Saves forms and moves between pages, one request at a time. The server draws all else.
import { morph, isDirty, textFields } from "./morph.js";

const TYPING_PAUSE = 350;
export const $ = (selector, root = document) => root.querySelector(selector);
const dirtyForms = () => [...document.querySelectorAll("form[method=post]")].filter(isDirty);
let queue = Promise.resolve();
let typingTimer = null;
let busy = 0;

// Each form says how it stands. The bar at the top never says "Saved" while any is not.
function setState(form, state, text) {
  form.dataset.state = state;
  if ($("output", form)) $("output", form).textContent = text;
  for (const each of form.querySelectorAll(".bank button")) {
    each.hidden = !each.textContent.toLowerCase().includes(form.elements.words.value.toLowerCase());
  }
}

export function tell(text, isBad = false) {
  const dirty = dirtyForms(), refused = dirty.find(form => form.dataset.state === "refused");
  if (!isBad && refused) [text, isBad] = [$("output", refused).textContent, true];
  else if (!isBad && dirty.length && text !== "Saving…") text = "Not saved yet";
  $("#status").textContent = text;
  $("#status").className = isBad ? "bad" : dirty.length ? "waiting" : "";
}

function fitTextareas() {
  for (const box of document.querySelectorAll("textarea")) {
    box.style.height = "";
    if (box.scrollHeight > box.clientHeight) box.style.height = `${box.scrollHeight + 2}px`;
  }
}

function arrive() {
  fitTextareas();
  $("aside [data-first]")?.scrollIntoView({ block: "nearest" });
  $("main > div [data-first]")?.scrollIntoView({ block: "center" });
  $("[data-focus]")?.focus({ preventScroll: true });
  $("[data-focus]")?.select();
}

async function show(response, sentForm) {
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (page.body.dataset.page === document.body.dataset.page) {
    morph(document.body, page.body, sentForm);
    return fitTextareas();
  }
  $("style").replaceWith($("style", page));
  document.body.replaceWith(page.body);
  document.title = page.title;
  history.pushState(null, "", response.url);
  scrollTo(0, 0);
  arrive();
}

async function request(address, options) {
  const response = await fetch(address, options).catch(() => null);
  if (response?.ok) return response;
  const isGone = !response || response.status === 403;
  const reason = isGone ? "Start `mark` again, and open its new link." : await response.text();
  throw Object.assign(new Error(reason), { isOutdated: response?.status === 409 });
}

async function save(form, button, extra = {}) {
  const body = new URLSearchParams([...new FormData(form, button), ...Object.entries(extra)]);
  const sent = textFields(form).map(field => [field, field.value]);
  const { waiting = "Saving…", done = "Saved", failed = "NOT SAVED." } = form.dataset;
  tell(waiting);
  try {
    const response = await request(form.getAttribute("action"), { method: "POST", body });
    for (const [field, value] of sent) field.defaultValue = value;
    await show(response, form);
    isDirty(form) ? setState(form, "", "Not saved yet") : setState(form, "saved", "Saved");
    if (form.id === "new-comment") form.elements.words.focus();
    tell(done);
    return true;
  } catch (error) {
    if (error.isOutdated) await request(location.href).then(page => show(page, form), () => {});
    const advice = !isDirty(form) ? "" : " Press Enter to try again, or Esc to drop your change.";
    setState(form, "refused", `${failed} ${error.message}${advice}`);
    tell(`${failed} ${error.message}`, true);
    return false;
  }
}

// A refused form is sent again only when the marker says so, since they must first read why.
async function saveUnasked(form, extra) {
  const isDue = form.isConnected && form.matches("[data-at-once]") && isDirty(form);
  if (isDue && form.dataset.state !== "refused") await save(form, null, extra);
}

async function mayLeave(except) {
  for (const form of dirtyForms()) if (form !== except) await saveUnasked(form);
  const form = dirtyForms().find(each => each !== except);
  if (!form) return true;
  form.closest("details")?.setAttribute("open", "");
  textFields(form).find(isDirty).focus();
  const isRefused = form.dataset.state === "refused";
  tell(isRefused ? $("output", form).textContent : form.dataset.unfinished, true);
  return false;
}

const later = task => queue = queue.then(task).catch(error => tell(error.message, true));

// While one of these runs, keys.js holds back what is typed, for the page that follows.
function exclusively(task) {
  busy += 1;
  let hasWorked = false;
  later(async () => { hasWorked = await task(); }).then(() => {
    busy -= 1;
    if (!busy) document.dispatchEvent(new CustomEvent("ready", { detail: hasWorked }));
  });
}

export const isBusy = () => busy > 0;

export function submit(form, button) {
  const moves = form.matches("[data-moves]") || button?.name === "next";
  exclusively(async () => form.isConnected && (!moves || await mayLeave(form)) && save(form, button));
}

// The link is looked up late, because a save may change where it leads.
function follow(link) {
  exclusively(async () => {
    if (!await mayLeave() || !link.isConnected) return false;
    await show(await request(link.href));
    return true;
  });
}

export function discard(form) {
  for (const field of textFields(form)) field.value = field.defaultValue;
  if (form.id === "new-comment") form.hidden = true;
  setState(form, "", "");
  tell("");
}

function openComment(row) {
  const form = $("#new-comment");
  form.elements.line.value = row?.dataset.line ?? "";
  form.elements.cell.value = row?.dataset.cell ?? "";
  form.elements.problem.hidden = Boolean(row);
  (row ?? $("#general")).after(form);
  form.hidden = false;
  form.elements.words.focus();
}

document.addEventListener("submit", event => {
  if (event.target.method !== "post") return;
  event.preventDefault();
  submit(event.target, event.submitter);
});

document.addEventListener("input", ({ target }) => {
  const form = target.form;
  if (form?.method === "get") return form.submit();
  if (!form || !textFields(form).includes(target)) return;
  setState(form, "", isDirty(form) ? "Not saved yet" : "");
  tell("");
  fitTextareas();
  // Words are saved as they are typed. Points wait, since 1 may be the start of 10.
  clearTimeout(typingTimer);
  typingTimer = setTimeout(() => later(async () => {
    if (!isDirty(form.elements.points)) await saveUnasked(form, { typing: 1 });
  }), TYPING_PAUSE);
});

document.addEventListener("focusout", ({ target, relatedTarget }) => {
  const form = target.form;
  if (form && relatedTarget?.form !== form) later(() => saveUnasked(form));
});

document.addEventListener("click", event => {
  const link = event.target.closest("a[href]"), row = event.target.closest("[data-line]");
  if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    follow(link);
  } else if (row && !getSelection().toString()) openComment(row);
  else if (event.target.closest("#general")) openComment(null);
  else if (event.target.matches(".discard")) discard(event.target.form);
});

addEventListener("beforeunload", event => { if (dirtyForms().length) event.preventDefault(); });
addEventListener("popstate", () => location.reload());
arrive();
