/** Tries an event, shows the answer, and accepts it. */

import { button, fill, h, problem } from "../common/dom.js";
import { call, newId, Refusal } from "../common/http.js";
import { account, isRefused } from "./account.js";
import { slot, slotList } from "./slots.js";

/** @import {TrialAnswer, Offer} from "../common/types.js" */
/** @import {DayEvent} from "./actions.js" */
/** @import {Session} from "./session.js" */
/** @typedef {() => DayEvent | null | Promise<DayEvent | null>} Question It gives its event as the day now stands. */
/** @typedef {{question: Question, event: DayEvent, answer: TrialAnswer}} Tried */

export class Trial {
  element = h("div", { class: "answer", "aria-live": "polite" });
  /** Puts a slot into the form that asked. @type {(offer: Offer) => void} */
  onSlot = () => {};
  /** The question whose answer is awaited or shown. @type {Question | null} */
  #question = null;
  /** The number of the undone decision that the question redoes. @type {number | null} */
  #redone = null;
  #accepting = false;
  #session;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
  }

  dismiss() {
    this.#question = null;
    fill(this.element);
    this.#session.show(null);
  }

  /** @param {Question} question @param {number | null} redone */
  async ask(question, redone = null) {
    this.#question = question;
    this.#redone = redone;
    fill(this.element, h("p", "quiet", "Working it out…"));
    await this.#guarded(question, async () => this.#show(await this.#try(question)));
  }

  /** @param {Question} question @returns {Promise<Tried | null>} */
  async #try(question) {
    const asked = await question();
    if (question !== this.#question) return null;
    if (!asked) {
      this.dismiss();
      return null;
    }
    const event = { id: newId(), ...asked };
    return { question, event, answer: await call(`${this.#session.path}/ask`, event) };
  }

  /** @param {Question} question @param {() => Promise<void>} work */
  async #guarded(question, work) {
    try {
      await work();
    } catch (error) {
      if (question !== this.#question) return;
      this.element.replaceChildren(problem(error), ...this.element.querySelectorAll(".primary"));
    }
  }

  /** An answer to an older state is tried again, and goes through only if it reads the same. @param {Tried} tried */
  async #accept({ question, event, answer }) {
    const [session, redone] = [this.#session, this.#redone];
    const keep = (/** @type {DayEvent} */ asked, /** @type {TrialAnswer} */ { revision }) =>
      call(`${session.path}/accept`, { event: asked, revision, redone });
    try {
      await keep(event, answer);
    } catch (error) {
      if (!(error instanceof Refusal && error.status === 412)) throw error;
      await session.refresh();
      const again = await this.#try(question);
      const text = (/** @type {TrialAnswer} */ each) =>
        h("div", "", account(each, session.words)).textContent;
      if (!again || text(again.answer) !== text(answer))
        return this.#show(again, "The day has moved on, and the answer is now this:");
      await keep(again.event, again.answer);
    }
    await session.refresh();
    if (question === this.#question) session.choose(null);
  }

  /** @param {Tried} tried */
  #acceptButton(tried) {
    const labels = { rejected: "Record it anyway", deferred: "Accept for later days" };
    const { outcome } = tried.answer.entry;
    const onclick = async () => {
      if (this.#accepting) return;
      this.#accepting = true;
      await this.#guarded(tried.question, () => this.#accept(tried));
      this.#accepting = false;
    };
    if (outcome === "rejected" || outcome === "deferred") return button(labels[outcome], onclick);
    return button("Accept", onclick, { class: "primary" });
  }

  /** @param {Tried | null} tried */
  #show(tried, notice = "") {
    if (!tried || tried.question !== this.#question) return;
    const [session, { event, answer }] = [this.#session, tried];
    const [refused, accept] = [isRefused(answer), this.#acceptButton(tried)];
    const nearest = answer.offer && [
      h("h3", "", "The nearest slot"),
      h("div", "slots", slot(answer.offer, session.words, this.onSlot)),
    ];
    const leave = button("Leave it", () => this.dismiss());
    fill(
      this.element,
      notice && h("p", "doubt", notice),
      account(answer, session.words),
      nearest,
      refused && event.kind === "order" && slotList(session, event.customer, this.onSlot),
      h("div", "row", accept, leave),
    );
    this.element.classList.toggle("refused", refused);
    session.show(refused ? null : answer.after);
    (refused ? this.element.querySelector(".slots button") : accept)
      ?.closest("button")
      ?.focus({ preventScroll: true });
    this.element.scrollIntoView({ block: "nearest" });
  }
}
