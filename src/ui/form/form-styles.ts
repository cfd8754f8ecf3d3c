import { css } from "lit";

export const formStyles = css`
  :host {
    display: block;
    color: var(--_text);
    font-size: var(--rowgate-font-size, 14px);
    line-height: 1.45;
    --_gap: var(--rowgate-gap, 16px);
  }
  p {
    margin: 0;
  }
  .form,
  .entries,
  .column,
  .rows,
  .pane {
    display: flex;
    flex-direction: column;
    gap: var(--_gap);
    min-width: 0;
  }
  .waiting {
    display: flex;
    align-items: center;
    justify-content: space-between;
    gap: 12px;
    margin: var(--rowgate-padding, 0 0 16px);
  }
  .entries,
  .actions {
    padding: var(--rowgate-padding, 0);
  }
  .summary {
    display: grid;
    gap: 6px;
    padding: var(--rowgate-padding, 0);
    padding-block: 0;
  }
  .status {
    flex: 1;
    font-size: 13px;
    text-align: end;
  }
  .container {
    container-type: inline-size;
  }
  .rows:has(> .section) {
    gap: calc(var(--_gap) * 1.5);
  }
  .columns {
    display: flex;
    flex-wrap: wrap;
    gap: var(--_gap) calc(var(--_gap) * 1.5);
    > * {
      flex: 1 1 220px;
    }
  }
  .hpaned,
  .vpaned {
    display: grid;
    gap: calc(var(--_gap) / 2);
    --_panes: minmax(0, 1fr) auto minmax(0, 1fr);
  }
  .hpaned {
    grid-template-columns: var(--_panes);
  }
  .vpaned.resized {
    grid-template-rows: var(--_panes);
    > .pane {
      padding: 3px;
      overflow: auto;
    }
  }
  .divider {
    min-width: 9px;
    min-height: 9px;
    padding: 4px;
    background: var(--_border) content-box;
    cursor: row-resize;
    touch-action: none;
    &:hover {
      background-color: var(--_accent);
    }
    .hpaned > & {
      cursor: col-resize;
    }
  }
  @container (width < 440px) {
    .hpaned {
      grid-template-columns: minmax(0, 1fr);
      gap: var(--_gap);
      > .divider {
        display: none;
      }
    }
  }
  .section {
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }
  legend {
    width: 100%;
    margin-bottom: 12px;
    padding: 0 0 8px;
    border-bottom: 1px solid var(--_line);
    font-weight: 600;
  }
  .entry {
    position: relative;
    min-width: 0;
  }
  .heading {
    display: flex;
    flex-wrap: wrap;
    align-items: baseline;
    gap: 0 6px;
    margin: 0 30px 5px 0;
    font-size: 0.93em;
    font-weight: 500;
    overflow-wrap: anywhere;
  }
  .star {
    margin-left: -3px;
    color: var(--_invalid);
  }
  .type,
  .tag {
    color: var(--_muted);
    font-size: 0.86em;
    font-weight: 400;
  }
  .type {
    display: none;
  }
  .tag {
    margin-left: auto;
    &.change {
      color: var(--_changed);
      font-weight: 500;
    }
  }
  .button.square.more {
    position: absolute;
    top: -3px;
    right: 0;
    min-height: 24px;
  }
  .notes {
    font-size: 0.9em;
    overflow-wrap: anywhere;
    p,
    .conflict {
      margin-top: 5px;
    }
  }
  .error {
    color: var(--_invalid);
  }
  .conflict dl {
    display: grid;
    grid-template-columns: auto 1fr;
    gap: 2px 12px;
    margin: 6px 0 10px;
  }
  dd {
    max-height: 8em;
    margin: 0;
    overflow: auto;
    white-space: pre-wrap;
  }
  dialog {
    width: var(--rowgate-dialog-width, 560px);
    padding: 20px;
  }
  h2 {
    margin: 0 0 16px;
    font-size: 1.15em;
    font-weight: 600;
  }
`;
