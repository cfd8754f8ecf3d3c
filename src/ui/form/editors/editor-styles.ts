import { css } from "lit";

export const editorStyles = css`
  .changed :is(.control, .blob) {
    border-color: var(--_changed);
  }
  .invalid :is(.control, .blob) {
    border-color: var(--_invalid);
    --_accent: var(--_invalid);
  }
  .locked .control {
    border-color: var(--_line);
    background: var(--_subtle);
  }
  textarea {
    min-height: 4.9em;
    max-height: 22em;
    field-sizing: content;
    resize: vertical;
  }
  .figures {
    font-variant-numeric: tabular-nums;
  }
  .code > :is(input, textarea) {
    font-family: var(--_mono);
    font-size: 0.9em;
  }
  .breaks-anywhere > textarea {
    word-break: break-all;
  }
  .control > input.calendar {
    flex: none;
    width: 0;
    padding: 0;
    opacity: 0;
  }
  .check {
    display: flex;
    align-items: center;
    gap: 8px;
    min-height: 34px;
  }
  .pair {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 8px;
  }
  .list {
    display: grid;
    gap: 6px;
  }
  rowgate-picker {
    display: block;
  }
  .picked {
    display: flex;
    align-items: center;
    gap: 6px;
    max-width: 45%;
    padding-right: 8px;
    overflow: hidden;
    color: var(--_muted);
    font-size: 0.86em;
    white-space: nowrap;
  }
  .choices {
    padding: 4px;
    [role="listbox"] {
      max-height: 264px;
      overflow: auto;
    }
    [role="option"] {
      display: flex;
      justify-content: space-between;
      gap: 12px;
      padding: 6px 8px;
      border-radius: 4px;
      overflow-wrap: anywhere;
      cursor: pointer;
      &:hover {
        background: var(--_subtle);
      }
      &[aria-selected="true"] {
        background: color-mix(in srgb, var(--_accent) 11%, var(--_surface));
      }
      .muted {
        flex: none;
        max-width: 50%;
      }
    }
    p:not(:empty) {
      padding: 6px 8px;
      font-size: 0.9em;
    }
  }
  .blob {
    display: flex;
    align-items: center;
    gap: 10px;
    padding: 8px;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
    &.large {
      flex-direction: column;
      align-items: stretch;
      .preview {
        width: auto;
        height: var(--rowgate-picture-height, 240px);
      }
    }
  }
  .preview {
    display: flex;
    flex: none;
    align-items: center;
    justify-content: center;
    width: 48px;
    height: 48px;
    overflow: hidden;
    border-radius: 4px;
    background: var(--_subtle);
    color: var(--_muted);
    img {
      width: 100%;
      height: 100%;
      object-fit: scale-down;
    }
  }
  .about {
    display: flex;
    flex: 1;
    flex-wrap: wrap;
    align-items: center;
    gap: 4px;
    min-width: 0;
    span {
      flex: 1;
      min-width: 60px;
      font-size: 0.86em;
      overflow-wrap: anywhere;
    }
  }
`;
