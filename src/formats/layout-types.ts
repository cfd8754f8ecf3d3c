import type { Plugin } from "./layout-plugin.js";

/** `columns` and `hpaned` put children side by side, `rows` and `vpaned` one above the other. Panes can be resized. */
export const containers = ["columns", "rows", "hpaned", "vpaned"] as const;

export type Container = (typeof containers)[number];

export interface Layout {
  readonly name: string | undefined;
  readonly container: Container;
  readonly children: readonly LayoutNode[];
  /** One sentence for each part of the layout that was ignored. */
  readonly warnings: readonly string[];
}

export type LayoutNode = LayoutSection | LayoutColumn | LayoutEntry | LayoutPlaceholder;

interface LayoutSection {
  readonly kind: "section";
  readonly title: string | undefined;
  readonly container: Container;
  readonly children: readonly LayoutNode[];
}

interface LayoutColumn {
  readonly kind: "column";
  readonly children: readonly LayoutNode[];
}

export interface LayoutEntry {
  readonly kind: "entry";
  /** A holder's id. */
  readonly name: string;
  readonly label: string | undefined;
  readonly plugin: Plugin | undefined;
  readonly editable: boolean;
}

/** A place for the page's own content. */
interface LayoutPlaceholder {
  readonly kind: "placeholder";
  readonly id: string;
  readonly label: string | undefined;
}
