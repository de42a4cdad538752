// Rearranges stateright's page, once its own script has bound it.
"use strict";
{
  const make = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
  const left = document.querySelector(".main-flex-left");
  const [status, verdicts, next] = left.querySelectorAll(":scope > ul");
  const path = left.querySelector(".path-list");
  const diagram = document.querySelector(".hscroll");
  const state = diagram.nextElementSibling;
  verdicts.id = "verdicts";
  next.id = "next";
  state.id = "state";

  // The controls that go with this are for stateright's own search, which does not run.
  left.replaceChildren(
    make("h2", "Next moves"), next,
    make("h2", "Moves so far (↑ and ↓ step)"), path,
    make("h2", "Verdicts, with links to their runs"), verdicts,
  );
  diagram.previousElementSibling.remove();

  const page = Object.assign(make("a", "Open this run as a page"), { id: "page", target: "_blank" });
  document.querySelector(".header-links-container").replaceWith(status, page);

  // A verdict starts with an emoji, for which many systems have no font.
  const verdict = getProperty;
  getProperty = (...given) => {
    const property = verdict(...given);
    return { ...property, summary: property.summary.replace(/^[^A-Z]+/, "") };
  };

  const reveal = () => {
    diagram.scrollTop = diagram.scrollHeight;
    path.querySelector(".is-selected-state")?.scrollIntoView({ block: "nearest" });
  };
  const follow = (step) => {
    page.href = `/replay${step.path || "/0"}`;
    setTimeout(reveal);
  };
  app.selectedStep.subscribe(follow);
  follow(app.selectedStep());
  if (!location.hash) location.hash = "#/steps/0";
}
