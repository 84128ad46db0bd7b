/** Loaded after Istanbul's base.css, which alone is the legacy theme. */
export const THEME_STYLE = `.theme-select { float: right; }
.theme-select select { font: inherit; }

[data-tests] { cursor: pointer; text-decoration: underline dotted; }
[data-tests]:hover, [data-tests][aria-expanded] { text-decoration: underline; font-weight: bold; }
.which-tests {
  position: absolute;
  max-width: min(80ch, 80vw);
  max-height: 50vh;
  overflow: auto;
  padding: 8px 12px;
  border: 1px solid var(--rule, #bbb);
  border-radius: 6px;
  background: var(--panel, #fff);
  box-shadow: 0 4px 16px #0004;
}
.which-tests ul { margin: 6px 0 0; padding: 0; list-style: none; font: 12px/1.6 monospace; overflow-wrap: anywhere; }

html[data-theme='light'] { color-scheme: light; }
html[data-theme='dark'] { color-scheme: dark; }
html:not([data-theme]) { color-scheme: light dark; }

html:not([data-theme='legacy']) {
  --page: light-dark(#ffffff, #15181d);
  --panel: light-dark(#f4f6f8, #20252c);
  --rule: light-dark(#d8dde3, #353c46);
  --text: light-dark(#1f252c, #dde3ea);
  --quiet: light-dark(#5b6570, #9ba6b2);
  --link: light-dark(#0b5fc4, #79b8ff);
  --low: light-dark(#c62f3e, #f0717c);
  --medium: light-dark(#c08a00, #e0b341);
  --high: light-dark(#2b8a45, #5cc47a);
  --low-tint: light-dark(#fdebed, #3a2026);
  --medium-tint: light-dark(#fdf5d9, #38301a);
  --high-tint: light-dark(#e6f5e9, #1a3123);
  --missed: light-dark(#fbd3d8, #5a262e);
  --missed-branch: light-dark(#fbe58a, #574812);
  --current: light-dark(#f59aa5, #8f2c3a);
  background: var(--page);

  & body { color: var(--text); font-family: system-ui, sans-serif; }
  & a { color: var(--link); }
  & .quiet { color: var(--quiet); }
  & .quiet a { opacity: 1; }
  & .line-count a { color: var(--quiet); }
  & .fraction { color: var(--quiet); background: var(--panel); }
  & input, & select { padding: 3px 6px; border: 1px solid var(--rule); border-radius: 4px; color: var(--text); background: var(--panel); }

  & .low { --level: var(--low); background: var(--low-tint); }
  & .medium { --level: var(--medium); background: var(--medium-tint); }
  & .high { --level: var(--high); background: var(--high-tint); }
  & .status-line { height: 4px; background: var(--level); }
  & .chart { border: 0; border-radius: 3px; overflow: hidden; }
  & .cover-fill { background: var(--level); }
  & .cover-empty { background: light-dark(#0000001a, #ffffff21); }
  & .coverage-summary :is(tbody, td) { border: 0; }
  & .sorter { filter: invert(0.55); }
  & .coverage-summary tr { border-color: var(--rule); }
  & .coverage-summary td { font-variant-numeric: tabular-nums; }

  & .cline-yes { color: var(--text); background: var(--high-tint); }
  & .cline-no, & .cstat-no, & .fstat-no { background: var(--missed); }
  & .cline-neutral { background: var(--panel); }
  & .cbranch-no { color: inherit; background: var(--missed-branch) !important; }
  & :is(.cstat-skip, .fstat-skip, .cbranch-skip) { color: inherit !important; background: var(--rule) !important; }
  & .missing-if-branch { color: #1f252c; background: #f2c94c; font-weight: bold; }
  & .highlighted, & .highlighted :is(.cstat-no, .fstat-no, .cbranch-no) { background: var(--current) !important; }

  & :is(.pln, .pun, .opn, .clo) { color: var(--text); }
  & :is(.kwd, .tag) { color: light-dark(#7a2fbf, #d2a8ff); }
  & :is(.str, .atv) { color: light-dark(#17662e, #9bdcab); }
  & :is(.typ, .atn, .dec, .var) { color: light-dark(#0a5a9c, #8ecbff); }
  & .lit { color: light-dark(#954400, #ffbd85); }
  & .com { color: var(--quiet) !important; }
  & .missing-if-branch span { color: inherit; }
}
`
