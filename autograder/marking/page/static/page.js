// Sends each form without leaving the page, in order, and maps the keys. The server draws all else.
let pending = Promise.resolve();
let typing = null;
const $ = (selector, root = document) => root.querySelector(selector);

function tell(text, isBad = false) {
  $("#status").textContent = text;
  $("#status").className = isBad ? "bad" : "";
}

function arrive() {
  $("aside [data-first]")?.scrollIntoView({ block: "nearest" });
  $("main > div [data-first]")?.scrollIntoView({ block: "center" });
  const field = $("[data-focus]");
  if (field) { field.focus({ preventScroll: true }); field.select(); }
}

async function show(response, isQuiet) {
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (isQuiet) {  // Someone is typing, so only the totals are replaced.
    for (const part of page.querySelectorAll("[data-live]")) document.getElementById(part.id)?.replaceWith(part);
    return;
  }
  const isElsewhere = response.url !== location.href.split("#")[0];
  const open = [...document.querySelectorAll("details[id][open]")].map(each => each.id);
  const scrolled = $("aside")?.scrollTop;
  document.body.replaceWith(page.body);
  document.title = page.title;
  if (isElsewhere) {
    history.pushState(null, "", response.url);
    scrollTo(0, 0);
    arrive();
  } else {
    for (const id of open) document.getElementById(id)?.setAttribute("open", "");
    $("aside")?.scrollTo(0, scrolled);
  }
}

function send(form, button, isQuiet = false) {
  const body = new FormData(form, button), action = form.getAttribute("action");
  tell("Saving…");
  pending = pending.then(async () => {
    try {
      const response = await fetch(action, { method: "POST", body });
      if (response.status === 403) throw new Error();
      if (!response.ok) throw new Error(await response.text());
      await show(response, isQuiet);
      if (!typing) tell(action.includes("/undo") ? "Undone" : "Saved");
      return true;
    } catch (error) {
      const isGone = error instanceof TypeError || !error.message;
      tell("NOT SAVED. " + (isGone ? "Start `mark` again, and open its new link." : error.message), true);
      return false;
    }
  });
}

function flush() {
  if (!typing) return;
  clearTimeout(typing.timer);
  const { form } = typing;
  typing = null;
  send(form, null, true);
}

function hasDraft() {
  const form = $("#new-comment");
  return Boolean(form && !form.hidden && form.elements.words.value.trim());
}

function keepsDraft() {
  if (hasDraft()) tell("Add your comment first, or cancel it.", true);
  return hasDraft();
}

async function go(link) {
  if (keepsDraft()) return;
  flush();
  const isSaved = await pending !== false;
  pending = Promise.resolve();  // After a failure, a second try leaves anyway.
  if (isSaved) location.href = link.href;
}

function comment(row) {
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
  if (event.target.id !== "new-comment" && keepsDraft()) return;
  if (typing?.form === event.target) { clearTimeout(typing.timer); typing = null; }
  flush();
  send(event.target, event.submitter);
});

document.addEventListener("input", ({ target }) => {
  const form = target.form;
  if (form?.method === "get") form.submit();
  if (target.name === "words" && form.id === "new-comment") {
    const words = target.value.toLowerCase();
    for (const each of form.querySelectorAll(".bank button")) each.hidden = !each.textContent.toLowerCase().includes(words);
  }
  if (!form?.hasAttribute("data-at-once")) return;
  if (typing && typing.form !== form) flush();
  clearTimeout(typing?.timer);
  typing = { form, timer: setTimeout(flush, 350) };
  tell("Saving…");
});

document.addEventListener("click", event => {
  const link = event.target.closest("a[href]"), row = event.target.closest("[data-line]");
  if (link && !link.hash && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    go(link);
  } else if (row && !getSelection().toString()) comment(row);
  else if (event.target.id === "general") comment(null);
  else if (event.target.id === "cancel") $("#new-comment").hidden = true;
});

document.addEventListener("keydown", event => {
  const field = event.target;
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "Escape") {
    field.blur();
    if ($("#new-comment")) $("#new-comment").hidden = true;
  } else if (event.key === "Enter" && field.matches("textarea") && !event.shiftKey) {
    event.preventDefault();
    field.form.requestSubmit($("button", field.form));
  } else if (!field.matches("textarea, select, [type=text]:not([data-at-once] [name=points])")) {
    if (field.matches("input") && !"hjknz".includes(event.key)) return;  // Only moves work from a mark.
    const control = $(`[data-key="${CSS.escape(event.key)}"]`);
    if (control) { event.preventDefault(); control.click(); }
  }
});

addEventListener("beforeunload", event => { if (typing || hasDraft()) { flush(); event.preventDefault(); } });
addEventListener("popstate", () => { if (!location.hash) location.reload(); });
addEventListener("DOMContentLoaded", arrive);
