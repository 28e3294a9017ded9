// Offers the order or the train that a file or Clear took away.

import { button } from "./dom.js";
import { draftOf, forgetReplaced, putBack } from "./draft.js";
import { offer } from "./notices.js";
import * as T from "./texts/index.js";

/** `part` is "order" or "train". */
export function offerReplaced({ id }, part) {
  const content = draftOf(id).replaced[part]?.content;
  if (!content) return null;
  const take = button(T.replaced.putBack, () => putBack(id, part), "link");
  return offer(T.replaced[part](content), take, () => forgetReplaced(id, part));
}
