import { css } from "lit";

/** The colours, buttons, inputs and menus that the form and the data browser share. */
export const controls = css`
  :host,
  :root {
    --_accent: var(--rowgate-accent, light-dark(#4f46e5, #a5b0ff));
    --_on-accent: var(--rowgate-on-accent, light-dark(#fff, #14152b));
    --_surface: var(--rowgate-background, light-dark(#fff, #17181c));
    --_text: var(--rowgate-color, light-dark(#1b1d24, #e8e9ee));
    --_muted: var(--rowgate-muted, light-dark(#626775, #9da2b0));
    --_border: var(--rowgate-border, light-dark(#d3d6de, #3a3d47));
    --_changed: var(--rowgate-changed, light-dark(#935300, #f2b95b));
    --_invalid: var(--rowgate-invalid, light-dark(#bf1d2d, #ff8f96));
    --_radius: var(--rowgate-radius, 6px);
    --_mono: var(--rowgate-monospace, ui-monospace, "SF Mono", Menlo, Consolas, monospace);
    --_line: color-mix(in srgb, var(--_border) 55%, var(--_surface));
    --_subtle: color-mix(in srgb, var(--_text) 3.5%, var(--_surface));
    --_hover: color-mix(in srgb, var(--_text) 7%, var(--_surface));
    --_shadow: 0 8px 28px light-dark(#1b1d2424, #0009), 0 1px 3px #0002;
  }
  *,
  *::before,
  *::after {
    box-sizing: border-box;
  }
  [hidden] {
    display: none !important;
  }
  :focus-visible {
    outline: 2px solid var(--_accent);
    outline-offset: 1px;
  }
  button,
  input,
  select,
  textarea {
    font: inherit;
    color: inherit;
  }
  .icon {
    flex: none;
    width: 16px;
    height: 16px;
    fill: none;
    stroke: currentColor;
    stroke-width: 1.4;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
  .more-icon {
    stroke-width: 2.2;
  }
  .button {
    display: inline-flex;
    flex: none;
    align-items: center;
    justify-content: center;
    gap: 6px;
    min-height: 32px;
    padding: 0 11px;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
    background: var(--_surface);
    color: var(--_text);
    font-size: 13px;
    font-weight: 500;
    text-decoration: none;
    white-space: nowrap;
    cursor: pointer;
    &:hover {
      background: var(--_hover);
    }
    &.primary {
      border-color: transparent;
      background: var(--_accent);
      color: var(--_on-accent);
      &:hover {
        background: color-mix(in srgb, var(--_accent) 86%, var(--_text));
      }
    }
    &.danger {
      color: var(--_invalid);
    }
    &.quiet {
      border-color: transparent;
      &:not(:hover) {
        background: none;
      }
    }
    &.square {
      width: 28px;
      min-height: 28px;
      padding: 0;
      color: var(--_muted);
    }
    &:is(:disabled, [aria-disabled="true"]) {
      opacity: 0.5;
      cursor: default;
    }
  }
  .control {
    display: flex;
    align-items: center;
    min-width: 0;
    min-height: 34px;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
    background: var(--_surface);
    &:has(> :is(input, select, textarea):focus) {
      border-color: var(--_accent);
      outline: 3px solid color-mix(in srgb, var(--_accent) 22%, transparent);
    }
    > :is(input, select, textarea) {
      flex: 1;
      width: 100%;
      min-width: 0;
      padding: 6px 10px;
      border: 0;
      border-radius: inherit;
      outline: 0;
      background: inherit;
      text-overflow: ellipsis;
    }
    > .button {
      margin-right: 2px;
    }
    > select {
      margin-right: 6px;
      padding-left: 6px;
    }
    > .affix {
      display: flex;
      margin-left: 10px;
      color: var(--_muted);
      white-space: nowrap;
    }
  }
  ::placeholder {
    color: var(--_muted);
    opacity: 1;
  }
  input[type="checkbox"] {
    width: 16px;
    height: 16px;
    margin: 0;
    accent-color: var(--_accent);
  }
  progress {
    width: 100%;
    accent-color: var(--_accent);
  }
  [popover],
  dialog {
    border: 1px solid var(--_border);
    border-radius: calc(var(--_radius) + 2px);
    background: var(--_surface);
    color: var(--_text);
    box-shadow: var(--_shadow);
  }
  [popover] {
    margin: 0;
    max-width: calc(100vw - 16px);
  }
  ::backdrop {
    background: light-dark(#1b1d2452, #0008);
  }
  [popover]::backdrop {
    background: none;
  }
  .menu {
    min-width: 170px;
    padding: 4px;
    > button {
      display: block;
      width: 100%;
      padding: 7px 10px;
      border: 0;
      border-radius: 4px;
      background: none;
      font-size: 13px;
      text-align: start;
      cursor: pointer;
      &:is(:hover, :focus) {
        outline-offset: -2px;
        background: var(--_hover);
      }
    }
  }
  .notice {
    margin: 0;
    padding: 9px 12px;
    border: 1px solid color-mix(in srgb, var(--_tone) 35%, var(--_surface));
    border-radius: var(--_radius);
    background: color-mix(in srgb, var(--_tone) 7%, var(--_surface));
    font-size: 13px;
    overflow-wrap: anywhere;
    --_tone: var(--_invalid);
    &.caution {
      --_tone: var(--_changed);
    }
    &.calm {
      --_tone: var(--_accent);
    }
  }
  .muted {
    color: var(--_muted);
  }
  .buttons {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 8px;
  }
  .unseen {
    position: absolute;
    width: 1px;
    height: 1px;
    overflow: hidden;
    clip-path: inset(50%);
    white-space: nowrap;
  }
  /* Below 16px, a phone zooms in on the input that gets the focus. */
  @media (pointer: coarse) {
    .control > :is(input, select, textarea) {
      font-size: 16px;
    }
    .button {
      min-height: 38px;
    }
  }
`;
