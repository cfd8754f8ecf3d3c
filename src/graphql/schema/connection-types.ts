import type { ModelView } from "../../access/role-view.js";
import { generatedTypeNames } from "../../catalog/generated-names.js";
import type { Model } from "../../catalog/model.js";
import { PagePlan, type Page, type PageArguments } from "../../reads/page.js";
import { RowSelection } from "../../reads/row-selection.js";
import type { Row } from "../../reads/selection.js";
import type { ObjectPlan } from "../plan/object-plan.js";
import { newSelection, planOwnRow, planRow } from "../plan/plan-row.js";
import { planGroup, type SelectedField } from "../plan/planner.js";
import { aggregateType } from "./aggregate-types.js";
import type { Definitions, FieldSpec, InputSpecs } from "./definitions.js";
import { filterType, orderType } from "./filter-types.js";
import { rowType } from "./row-types.js";

const cursorBytes = 40;

export function planConnection(field: SelectedField, model: Model): { plan: PagePlan; object: ObjectPlan } {
  const plan = new PagePlan(newSelection(field.planner, model), field.arguments<PageArguments>());
  return { plan, object: field.select(plan) };
}

export function connectionArguments(definitions: Definitions, view: ModelView): InputSpecs {
  const order = orderType(definitions, view);
  return {
    where: { type: filterType(definitions, view) },
    ...(order && { orderBy: { type: `[${order}!]` } }),
    first: { type: "Int" },
    after: { type: "String" },
    last: { type: "Int" },
    before: { type: "String" },
    offset: { type: "Int" },
  };
}

export function connectionType(definitions: Definitions, view: ModelView): string {
  const names = generatedTypeNames(view.model.name);
  return definitions.object(names.connection, { description: `A page of ${view.model.name} rows.` }, () => {
    const aggregate = aggregateType(definitions, view);
    return {
      nodes: {
        type: `[${rowType(definitions, view)}!]!`,
        plan: (field, plan: PagePlan) => {
          plan.wantsRows = true;
          return { get: (page: Page) => page.rows, object: planOwnRow(field, plan.selection) };
        },
      },
      edges: {
        type: `[${edgeType(definitions, view)}!]!`,
        plan: (field, plan: PagePlan) => {
          plan.wantsRows = true;
          const { objects } = plan.selection;
          const known = objects.length;
          const object = field.select(plan);
          // An edge without its node is still a row of the response.
          if (objects.length === known) objects.push(undefined);
          plan.selection.overhead += object.overhead;
          return { get: (page: Page) => page.rows, object };
        },
      },
      pageInfo: { type: `${pageInfoType(definitions)}!`, plan: planGroup },
      totalCount: {
        type: "Int!",
        description: "How many rows `where` matches, on all pages.",
        plan: (_field, plan: PagePlan) => ({ get: plan.count() }),
      },
      ...(aggregate && {
        aggregate: {
          type: `${aggregate}!`,
          description: "Covers all that `where` matches.",
          plan: planGroup,
        },
      }),
    };
  });
}

function edgeType(definitions: Definitions, view: ModelView): string {
  return definitions.object(generatedTypeNames(view.model.name).edge, {}, () => ({
    cursor: {
      type: "String!",
      plan: (_field, plan: PagePlan) => {
        plan.cursors = "all";
        plan.cursorUses.edges++;
        return { get: (row: Row) => row.cursor, bytes: cursorBytes };
      },
    },
    node: {
      type: `${rowType(definitions, view)}!`,
      plan: (field, plan: PagePlan) => ({
        get: (row: Row) => row,
        object: planRow(field, new RowSelection(plan.selection)),
      }),
    },
  }));
}

function pageInfoType(definitions: Definitions): string {
  const flag = (name: "hasNextPage" | "hasPreviousPage"): FieldSpec => ({
    type: "Boolean!",
    plan: (_field, plan: PagePlan) => {
      plan.wantsRows = true;
      return { get: (page: Page) => page[name] };
    },
  });
  const cursorAt = (index: number): FieldSpec => ({
    type: "String",
    plan: (_field, plan: PagePlan) => {
      plan.wantsRows = true;
      if (plan.cursors === "none") plan.cursors = "ends";
      plan.cursorUses.ends++;
      return { get: (page: Page) => page.rows.at(index)?.cursor ?? null, bytes: cursorBytes };
    },
  });
  return definitions.object("PageInfo", {}, () => ({
    hasNextPage: flag("hasNextPage"),
    hasPreviousPage: flag("hasPreviousPage"),
    startCursor: cursorAt(0),
    endCursor: cursorAt(-1),
  }));
}
