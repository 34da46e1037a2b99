// Among words that read from the right, "-3 °C" would show as "C° 3-" unless it is set apart.

const SCRIPTS = String.raw`\p{sc=Hebrew}\p{sc=Arabic}`;
const RIGHT_TO_LEFT = new RegExp(`[${SCRIPTS}]`, "u");
const SIGN = String.raw`(?<![\p{L}\p{N}])(?:[-+−±]\.?|\.)`; // After a letter it is a hyphen.
const ENCLOSED = String.raw`\([^()${SCRIPTS}]*\)|'[^'${SCRIPTS}]*'|"[^"${SCRIPTS}]*"`;
const SOLID = String.raw`(?:[0-9\p{sc=Latin}\p{sc=Greek}\p{Sc}°µ%‰²³℃℉Ω′″*]|(?<=\S)·(?=\S)|${ENCLOSED})`;
const RUN = new RegExp(String.raw`((?:${SIGN})?${SOLID}(?:[-+−.,:/_=@&' ]*?${SOLID})*)`, "u");

/** What to put in an element that has dir="auto", or null if the text will do as it is. */
export function isolated(text) {
  if (!RIGHT_TO_LEFT.test(text)) return null;
  const apart = (run) => Object.assign(document.createElement("bdi"), { dir: "ltr", textContent: run });
  return text.split(RUN).map((part, place) => (place % 2 ? apart(part) : part));
}

/** For an <option>, which holds no elements, and which a phone draws in its own way. */
export function isolatedByMarks(text) {
  if (document.dir !== "rtl" && !RIGHT_TO_LEFT.test(text)) return text;
  const apart = (run) => (/^[\p{L} ]+$|^\d+$/u.test(run) ? run : `\u2066${run}\u2069`);
  if (!RIGHT_TO_LEFT.test(text)) return apart(text);
  return text.split(RUN).map((part, place) => (place % 2 ? apart(part) : part)).join("");
}
