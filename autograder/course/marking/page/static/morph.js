// Makes the page equal to a newer copy of itself, and keeps the focus and whatever is not yet saved.
export const textFields = root => [...root.querySelectorAll("input[type=text], textarea")];

export function isDirty(element) {
  if (!element.matches("input, textarea")) return textFields(element).some(isDirty);
  return element.value.trim() !== element.defaultValue.trim();
}

// These belong to the marker, and not to the server.
const LOCAL_ATTRIBUTES = ["open", "data-state", "hidden"];
const LOCAL_ELEMENTS = "output, #status, [data-local]";
const isMovable = node => node.id === "new-comment";
const holdsADraft = node => node instanceof Element && isDirty(node);

export function morph(old, fresh, sentForm) {
  const movable = fresh.querySelector("#new-comment");
  if (movable) update(old.querySelector("#new-comment"), movable, sentForm);
  update(old, fresh, sentForm);
}

function update(old, fresh, sentForm) {
  if (!(old instanceof Element)) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  // A draft keeps its record of what the marker saw, so that the server can tell if that changed.
  if (old.matches(LOCAL_ELEMENTS) || (old.matches("form") && old !== sentForm && isDirty(old))) return;
  const isText = old.matches("input[type=text], textarea"), typed = old.value;
  const keepsText = isText && (isDirty(old) || typed.trim() === fresh.defaultValue.trim());
  const text = keepsText ? typed : fresh.defaultValue;
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (LOCAL_ATTRIBUTES.includes(name) || value === old.getAttribute(name)) continue;
    value === null ? old.removeAttribute(name) : old.setAttribute(name, value);
  }
  updateChildren(old, fresh, sentForm);
  if (isText && old.value !== text) old.value = text;
}

function updateChildren(old, fresh, sentForm) {
  const waiting = [...old.childNodes].filter(node => !isMovable(node));
  const drop = node => holdsADraft(node) || node.remove();
  for (const child of [...fresh.childNodes].filter(node => !isMovable(node))) {
    const at = child.id ? waiting.findIndex(node => node.id === child.id) : isLike(waiting[0], child) ? 0 : -1;
    if (at < 0) {
      old.insertBefore(child, waiting[0] ?? null);
    } else {
      waiting.splice(0, at).forEach(drop);
      update(waiting.shift(), child, sentForm);
    }
  }
  waiting.forEach(drop);
}

const isLike = (node, other) => node?.nodeName === other.nodeName && !node.id;
