import { html, type TemplateResult } from "lit";

const paths = {
  arrowDown: "M8 3v10M4 9l4 4 4-4",
  arrowRight: "M3 8h10M9 4l4 4-4 4",
  arrowUp: "M8 13V3M4 7l4-4 4 4",
  calendar: "M2.5 3.5h11v10h-11zM2.5 6.5h11M5.5 2v3M10.5 2v3",
  check: "M3 8.5l3.2 3L13 4.5",
  chevronDown: "M4 6l4 4 4-4",
  close: "M4 4l8 8M12 4l-8 8",
  code: "M5.5 4.5L2 8l3.5 3.5M10.5 4.5L14 8l-3.5 3.5",
  contrast: "M8 2a6 6 0 100 12A6 6 0 008 2zM8 2v12M8 5h5M8 8h6M8 11h5",
  download: "M8 2.5v8M4.5 7L8 10.5 11.5 7M3 13.5h10",
  expand: "M9.5 2.5h4v4M6.5 13.5h-4v-4M13.5 2.5l-4 4M2.5 13.5l4-4",
  file: "M3.5 2h6l3 3v9h-9zM9 2v3.5h3.5",
  filter: "M2.5 4h11M4.5 8h7M6.5 12h3",
  form: "M2.5 2.5h11v11h-11zM5 6h6M5 9.5h3.5",
  key: "M5 8a2.8 2.8 0 100 5.6A2.8 2.8 0 005 8zM7 8.8L13.3 2.5M11 4.8l2 2",
  link: "M7 9l2-2M7 4.5l1.2-1.2a3.1 3.1 0 014.5 4.5L11.5 9M9 11.5l-1.2 1.2a3.1 3.1 0 01-4.5-4.5L4.5 7",
  menu: "M2.5 4h11M2.5 8h11M2.5 12h11",
  more: "M3 8h.6M7.7 8h.6M12.4 8h.6",
  plus: "M8 3v10M3 8h10",
  refresh: "M13.3 9A5.4 5.4 0 1112 4.3L13.5 6M13.5 2.5V6H10",
  search: "M7 2.5a4.5 4.5 0 100 9 4.5 4.5 0 000-9zM10.3 10.3l3.2 3.2",
  table: "M2.5 3h11v10h-11zM2.5 6.5h11M6.5 6.5V13",
  trash: "M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.6 9h6.8l.6-9",
  undo: "M5.5 3L2.5 6l3 3M2.5 6h7.5a3.5 3.5 0 010 7H7",
  upload: "M8 10.5v-8M4.5 6L8 2.5 11.5 6M3 13.5h10",
  view: "M1.5 8S4 3.5 8 3.5 14.5 8 14.5 8 12 12.5 8 12.5 1.5 8 1.5 8zM8 6.3a1.7 1.7 0 100 3.4 1.7 1.7 0 000-3.4z",
  warning: "M8 2.3l6.3 11H1.7zM8 6.7v3M8 11.5v.1",
} as const;

export type IconName = keyof typeof paths;

export function icon(name: IconName): TemplateResult {
  return html`<svg class="icon ${name}-icon" viewBox="0 0 16 16" aria-hidden="true">
    <path d=${paths[name]}></path>
  </svg>`;
}
