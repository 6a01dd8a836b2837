// Self-check boxes, and keyboard access to whatever scrolls.
(() => {
  "use strict";

  // The CRC-32 that lifeest/display/answers.py puts in a key.
  function checksum(text) {
    let crc = ~0;
    for (const character of text) {
      crc ^= character.charCodeAt(0);
      for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    }
    return (~crc >>> 0).toString(16).padStart(8, "0");
  }

  function verdict(typed, key) {
    const text = typed.trim().replace("−", "-");
    const value = Number(text);
    if (!text || !Number.isFinite(value)) return "Type one number, such as 0.0123 or 4560.";
    const accepted = [key.slice(2, 10), key.slice(10)];
    const right = accepted.includes(checksum(value.toExponential(key[0] - 1)));
    return right ? `✓ ${text} is right.` : `✗ ${text} is not it.`;
  }

  for (const form of document.querySelectorAll(".lifeest-check")) {
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const typed = form.querySelector("input").value;
      form.querySelector("output").textContent = verdict(typed, form.dataset.key);
    });
  }

  // A formula or listing wider than the page scrolls, so the arrow keys must be able to reach it.
  function makeScrollersFocusable() {
    for (const box of document.querySelectorAll("article :is(pre, .math, .output)")) {
      const wide = box.scrollWidth > box.clientWidth + 4; // an italic letter may overhang
      box.classList.toggle("lifeest-wide", wide);
      if (wide) box.tabIndex = 0;
    }
  }
  new ResizeObserver(makeScrollersFocusable).observe(
    document.querySelector("article") ?? document.body,
  );
})();
