// Presents the slides of a page. The same page, opened with ?speaker, is the speaker's view.

const [WIDTH, HEIGHT] = [1280, 720];
const SWIPE = 50; // pixels
const root = document.documentElement;
const slides = all(document, ".slide");
const isSpeaker = new URLSearchParams(location.search).has("speaker");

/** @type {Window | null} The other view. Pages that are files can only send each other messages. */
let other = isSpeaker ? window.opener : null;
let state = { at: 0, isRevealed: false, isBlank: false };
let typed = "";

/** @type {(parent: ParentNode, selector: string) => HTMLElement[]} */
function all(parent, selector) {
  return [.../** @type {NodeListOf<HTMLElement>} */ (parent.querySelectorAll(selector))];
}

/** @param {Partial<typeof state>} change */
function show(change, isOurs = true) {
  state = { ...state, isBlank: false, ...change };
  state.at = Math.max(0, Math.min(state.at, slides.length - 1));
  slides.forEach((slide, at) => {
    slide.classList.toggle("current", at === state.at);
    slide.classList.toggle("coming", at === state.at + 1);
    slide.classList.toggle("revealed", at === state.at && state.isRevealed);
  });
  for (const tried of all(document, ".tried")) tried.classList.remove("tried");
  root.classList.toggle("blank", state.isBlank);
  history.replaceState(null, "", `#${state.at + 1}`);
  giveRoom(slides[state.at]);
  if (isOurs) other?.postMessage({ deck: state }, "*");
}

/** @param {number} at */
function goTo(at) {
  show({ at, isRevealed: false });
}

/** @param {number} at */
function hasAnswer(at) {
  return !!slides[at]?.querySelector(".answer, .reason");
}

/** @param {HTMLElement} slide Its explorer has to be told how high it may be. */
function giveRoom(slide) {
  for (const box of all(slide, ".explorer")) {
    box.style.setProperty("--edgelab-room", `${box.clientHeight}px`);
    const drop = all(slide, "footer")[0].offsetTop - all(slide, "figure")[0].offsetTop;
    box.style.setProperty("--footer", `${drop}px`);
  }
}

/** @type {Record<string, () => void>} */
const ACTIONS = {
  next() {
    if (hasAnswer(state.at) && !state.isRevealed) show({ isRevealed: true });
    else if (state.at + 1 < slides.length) goTo(state.at + 1);
  },
  back() {
    if (state.isRevealed) show({ isRevealed: false });
    else if (state.at) show({ at: state.at - 1, isRevealed: hasAnswer(state.at - 1) });
  },
  first: () => goTo(0),
  last: () => goTo(slides.length - 1),
  blank: () => show({ isBlank: !state.isBlank }),
  full: () => (document.fullscreenElement ? document.exitFullscreen() : root.requestFullscreen()),
  print: () => window.print(),
  speaker() {
    if (isSpeaker) return;
    other = window.open(`?speaker#${state.at + 1}`, "speaker", "width=1200,height=700");
  },
};

/** The keys of each action. A remote sends the page keys, F5 to start, and a full stop to blank. */
const KEYS = {
  next: ["ArrowRight", "ArrowDown", "PageDown", " ", "Enter", "n"],
  back: ["ArrowLeft", "ArrowUp", "PageUp", "Backspace"],
  first: ["Home"],
  last: ["End"],
  blank: ["b", "."],
  full: ["f", "F5"],
  speaker: ["s"],
  print: ["p"],
};

/** @param {KeyboardEvent} event */
function onKey(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const isForControl = target.closest(".explorer") && !/^(Page|F5)/.test(key);
  const isForButton = target.matches("button") && [" ", "Enter"].includes(key);
  if (key === "Escape") target.blur();
  if (event.ctrlKey || event.metaKey || event.altKey || isForControl || isForButton) return;
  const number = typed;
  typed = /^\d$/.test(key) ? typed + key : "";
  const [action] = Object.entries(KEYS).find(([, keys]) => keys.includes(key)) ?? [];
  if (!action) return;
  event.preventDefault(); // or a page key would also move the slider that was touched last
  if (key === "Enter" && number) goTo(Number(number) - 1);
  else ACTIONS[event.shiftKey && key === " " ? "back" : action]();
}

function listenForSwipes() {
  /** @type {Touch | null} */
  let start = null;
  addEventListener("touchstart", ({ touches, target }) => {
    const isFree = !(/** @type {HTMLElement} */ (target).closest(".explorer input, [role=img]"));
    start = touches.length === 1 && isFree ? touches[0] : null;
  });
  addEventListener("touchend", ({ changedTouches: [end] }) => {
    if (!start) return;
    const [across, down] = [end.clientX - start.clientX, end.clientY - start.clientY];
    if (Math.abs(across) > Math.max(SWIPE, Math.abs(down))) ACTIONS[across < 0 ? "next" : "back"]();
  });
}

/** @param {HTMLElement} slide A click on a choice tells why it is right or wrong. */
function listenToChoices(slide) {
  const reasons = all(slide, ".reason");
  all(slide, ".choices li").forEach((choice, at) => {
    const isRight = choice.classList.contains("right");
    reasons[at].classList.add(choice.className);
    choice.addEventListener("click", ({ detail: clicks }) => {
      show({ isRevealed: isRight });
      for (const part of isRight ? [] : [choice, reasons[at]]) part.classList.add("tried");
      if (clicks) all(choice, "button")[0].blur(); // so that the space bar goes on
    });
  });
}

/** @param {Element} part */
function typeSize(part) {
  return Number.parseFloat(getComputedStyle(part).fontSize);
}

/** @param {HTMLElement} slide Fonts differ between computers, so the page makes its words fit. */
function fit(slide) {
  const [sheet] = all(slide, ".sheet");
  slide.classList.add("measured");
  /** @type {(part: HTMLElement, isTooLarge: () => boolean) => void} */
  const shrink = (part, isTooLarge) => {
    const inherited = typeSize(part.parentElement ?? root); // in em, it shrinks with its parent too
    let size = typeSize(part);
    while (isTooLarge() && size > 10) part.style.fontSize = `${--size / inherited}em`;
  };
  for (const title of all(slide, "h2")) {
    const isBroken = () => title.offsetHeight > 70;
    while (isBroken() && typeSize(title) > 34) title.style.fontSize = `${typeSize(title) - 1}px`;
  }
  for (const body of all(slide, ".body")) {
    const [words = body] = all(body, ".words");
    const pieces = all(words, "pre, table, .formula > math");
    const width = (/** @type {Element} */ part) => part.getBoundingClientRect().width;
    for (const piece of pieces) shrink(piece, () => width(piece) > width(words) + 1);
    const parts = all(body, ":scope > :not(.beside figure)");
    const height = () => parts.reduce((sum, part) => sum + part.offsetHeight, 0);
    shrink(sheet, () => height() > body.clientHeight);
  }
  slide.classList.remove("measured");
}

function resize() {
  const [across, down] = isSpeaker ? [0.56, 0.59] : [1, 1];
  const scale = Math.min((across * innerWidth) / WIDTH, (down * innerHeight) / HEIGHT);
  root.style.setProperty("--scale", `${scale}`);
}

function followAddress() {
  goTo((Number.parseInt(location.hash.replace(/\D/g, ""), 10) || 1) - 1);
}

function startClock() {
  const [clock, start] = [document.createElement("time"), Date.now()];
  const tick = () => {
    clock.textContent = new Date(Date.now() - start).toISOString().slice(12, 19);
  };
  all(document, "nav")[0].prepend(clock);
  tick();
  setInterval(tick, 1000);
}

function showButtonsWhilePointing() {
  let timer = 0;
  const wake = () => {
    root.classList.add("pointing");
    clearTimeout(timer);
    timer = setTimeout(() => root.classList.remove("pointing"), 2000);
  };
  addEventListener("pointermove", wake);
  addEventListener("pointerdown", wake);
}

root.classList.toggle("speaker", isSpeaker);
resize();
slides.forEach((slide, at) => {
  all(slide, "footer")[0].dataset.number = `${at + 1}`;
  listenToChoices(slide);
  fit(slide);
});
for (const button of all(document, "nav button")) {
  button.addEventListener("click", ({ detail: clicks }) => {
    ACTIONS[button.dataset.action ?? ""]();
    if (clicks) button.blur();
  });
}
addEventListener("keydown", onKey);
addEventListener("resize", resize);
addEventListener("hashchange", followAddress);
addEventListener("message", ({ data, source }) => {
  const from = /** @type {Window | null} */ (source);
  // The second test finds the speaker's view again after this page has been reloaded.
  if (!data?.deck || !(from === other || from?.opener === window)) return;
  other = from;
  show(data.deck, false);
});
listenForSwipes();
showButtonsWhilePointing();
if (isSpeaker) startClock();
followAddress();

export {};
