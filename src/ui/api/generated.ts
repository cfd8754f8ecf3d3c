/** Internal type. DO NOT USE DIRECTLY. */
type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
/** Internal type. DO NOT USE DIRECTLY. */
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
export type CustomerColumnName =
  | 'city'
  | 'customerId'
  | 'email'
  | 'joined'
  | 'name';

/** A field that is left out takes its default. */
export type CustomerCreateInput = {
  city?: string | null | undefined;
  customerId?: number | null | undefined;
  email: string;
  joined?: string | null | undefined;
  name: string;
  orders?: Array<CustomerOrdersCreateInput> | null | undefined;
};

export type CustomerDeleteInput = {
  /** Values that the row must still have, or the edit is a CONFLICT. */
  expect?: CustomerPatch | null | undefined;
  key: CustomerKeyInput;
};

export type CustomerKeyInput = {
  customerId: number;
};

/** A field that is left out takes its default. */
export type CustomerOrdersCreateInput = {
  note?: string | null | undefined;
  orderId?: number | null | undefined;
  orderLines?: Array<OrderOrderLinesCreateInput> | null | undefined;
  placedAt?: string | null | undefined;
  /** open, paid, shipped or cancelled. */
  status?: string | null | undefined;
  trackingNumber?: string | null | undefined;
};

/** A field that is left out keeps its value, and null is NULL. */
export type CustomerPatch = {
  city?: string | null | undefined;
  customerId?: number | null | undefined;
  email?: string | null | undefined;
  joined?: string | null | undefined;
  name?: string | null | undefined;
};

export type CustomerUpdateInput = {
  /** Values that the row must still have, or the edit is a CONFLICT. */
  expect?: CustomerPatch | null | undefined;
  key: CustomerKeyInput;
  set?: CustomerPatch | null | undefined;
  /** Fields to give their default again. */
  toDefault?: Array<CustomerColumnName> | null | undefined;
};

export type CustomerUpsertInput = {
  input: CustomerCreateInput;
  /** The unique key that finds the row; by default the primary key. */
  on?: Array<CustomerColumnName> | null | undefined;
};

export type DataModelAccess =
  /** Rows can be paged backward. */
  | 'CURSOR_BACKWARD'
  /** Rows can be paged forward. */
  | 'CURSOR_FORWARD'
  /** Rows can be deleted. */
  | 'DELETE'
  /** Rows can be created. */
  | 'INSERT'
  /** Rows can be read from any offset. */
  | 'RANDOM'
  /** Rows can be updated. */
  | 'UPDATE';

/** One edit of a batch. */
export type Edit =
  {   createCustomer: CustomerCreateInput; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never;   createOrder: OrderCreateInput; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never;   createOrderLine: OrderLineCreateInput; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never;   createPrint: PrintCreateInput; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never;   createStudio: StudioCreateInput; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never;   deleteCustomer: CustomerDeleteInput; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never;   deleteOrder: OrderDeleteInput; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never;   deleteOrderLine: OrderLineDeleteInput; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never;   deletePrint: PrintDeleteInput; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never;   deleteStudio: StudioDeleteInput; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never;   replaceBlob: ReplaceBlobInput; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never;   updateCustomer: CustomerUpdateInput; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never;   updateOrder: OrderUpdateInput; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never;   updateOrderLine: OrderLineUpdateInput; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never;   updatePrint: PrintUpdateInput; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never;   updateStudio: StudioUpdateInput; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never;   upsertCustomer: CustomerUpsertInput; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never;   upsertOrder: OrderUpsertInput; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never;   upsertOrderLine: OrderLineUpsertInput; upsertPrint?: never; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never;   upsertPrint: PrintUpsertInput; upsertStudio?: never; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never;   upsertStudio: StudioUpsertInput; writeBlob?: never; }
  |  { createCustomer?: never; createOrder?: never; createOrderLine?: never; createPrint?: never; createStudio?: never; deleteCustomer?: never; deleteOrder?: never; deleteOrderLine?: never; deletePrint?: never; deleteStudio?: never; replaceBlob?: never; updateCustomer?: never; updateOrder?: never; updateOrderLine?: never; updatePrint?: never; updateStudio?: never; upsertCustomer?: never; upsertOrder?: never; upsertOrderLine?: never; upsertPrint?: never; upsertStudio?: never;   writeBlob: WriteBlobInput; };

export type EditErrorCode =
  | 'CHECK'
  | 'CONFLICT'
  | 'FORBIDDEN'
  | 'FOREIGN_KEY'
  | 'INVALID'
  | 'NOT_FOUND'
  | 'REJECTED'
  | 'REQUIRED'
  | 'TOO_MANY'
  | 'UNIQUE';

export type HolderAttribute =
  | 'CAN_BE_DEFAULT'
  | 'CAN_BE_NULL'
  | 'HIDDEN'
  | 'READ_ONLY';

export type OrderColumnName =
  | 'customerId'
  | 'note'
  | 'orderId'
  | 'placedAt'
  | 'status'
  | 'trackingNumber';

/** A field that is left out takes its default. */
export type OrderCreateInput = {
  customerId: number;
  note?: string | null | undefined;
  orderId?: number | null | undefined;
  orderLines?: Array<OrderOrderLinesCreateInput> | null | undefined;
  placedAt?: string | null | undefined;
  /** open, paid, shipped or cancelled. */
  status?: string | null | undefined;
  trackingNumber?: string | null | undefined;
};

export type OrderDeleteInput = {
  /** Values that the row must still have, or the edit is a CONFLICT. */
  expect?: OrderPatch | null | undefined;
  key: OrderKeyInput;
};

export type OrderKeyInput = {
  orderId: number;
};

export type OrderLineColumnName =
  | 'orderId'
  | 'printId'
  | 'quantity'
  | 'unitPrice';

/** A field that is left out takes its default. */
export type OrderLineCreateInput = {
  orderId: number;
  printId: number;
  quantity?: number | null | undefined;
  unitPrice: string;
};

export type OrderLineDeleteInput = {
  /** Values that the row must still have, or the edit is a CONFLICT. */
  expect?: OrderLinePatch | null | undefined;
  key: OrderLineKeyInput;
};

export type OrderLineKeyInput = {
  orderId: number;
  printId: number;
};

/** A field that is left out keeps its value, and null is NULL. */
export type OrderLinePatch = {
  orderId?: number | null | undefined;
  printId?: number | null | undefined;
  quantity?: number | null | undefined;
  unitPrice?: string | null | undefined;
};

export type OrderLineUpdateInput = {
  /** Values that the row must still have, or the edit is a CONFLICT. */
  expect?: OrderLinePatch | null | undefined;
  key: OrderLineKeyInput;
  set?: OrderLinePatch | null | undefined;
  /** Fields to give their default again. */
  toDefault?: Array<OrderLineColumnName> | null | undefined;
};

export type OrderLineUpsertInput = {
  input: OrderLineCreateInput;
  /** The unique key that finds the row; by default the primary key. */
  on?: Array<OrderLineColumnName> | null | undefined;
};

/** A field that is left out takes its default. */
export type OrderOrderLinesCreateInput = {
  printId: number;
  quantity?: number | null | undefined;
  unitPrice: string;
};

/** A field that is left out keeps its value, and null is NULL. */
export type OrderPatch = {
  customerId?: number | null | undefined;
  note?: string | null | undefined;
  orderId?: number | null | undefined;
  placedAt?: string | null | undefined;
  /** open, paid, shipped or cancelled. */
  status?: string | null | undefined;
  trackingNumber?: string | null | undefined;
};

export type OrderUpdateInput = {
  /** Values that the row must still have, or the edit is a CONFLICT. */
  expect?: OrderPatch | null | undefined;
  key: OrderKeyInput;
  set?: OrderPatch | null | undefined;
  /** Fields to give their default again. */
  toDefault?: Array<OrderColumnName> | null | undefined;
};

export type OrderUpsertInput = {
  input: OrderCreateInput;
  /** The unique key that finds the row; by default the primary key. */
  on?: Array<OrderColumnName> | null | undefined;
};

export type PrintColumnName =
  | 'description'
  | 'details'
  | 'framed'
  | 'picture'
  | 'price'
  | 'printId'
  | 'released'
  | 'salePrice'
  | 'stock'
  | 'studioId'
  | 'title';

/** A field that is left out takes its default. */
export type PrintCreateInput = {
  description?: string | null | undefined;
  /** Paper, size and inks. */
  details?: unknown;
  framed?: boolean | null | undefined;
  orderLines?: Array<PrintOrderLinesCreateInput> | null | undefined;
  picture?: string | null | undefined;
  /** In euros. */
  price: string;
  printId?: number | null | undefined;
  released?: string | null | undefined;
  /** Set while the print is on offer. */
  salePrice?: string | null | undefined;
  stock?: number | null | undefined;
  studioId: number;
  title: string;
};

export type PrintDeleteInput = {
  /** Values that the row must still have, or the edit is a CONFLICT. */
  expect?: PrintPatch | null | undefined;
  key: PrintKeyInput;
};

export type PrintKeyInput = {
  printId: number;
};

/** A field that is left out takes its default. */
export type PrintOrderLinesCreateInput = {
  orderId: number;
  quantity?: number | null | undefined;
  unitPrice: string;
};

/** A field that is left out keeps its value, and null is NULL. */
export type PrintPatch = {
  description?: string | null | undefined;
  /** Paper, size and inks. */
  details?: unknown;
  framed?: boolean | null | undefined;
  picture?: string | null | undefined;
  /** In euros. */
  price?: string | null | undefined;
  printId?: number | null | undefined;
  released?: string | null | undefined;
  /** Set while the print is on offer. */
  salePrice?: string | null | undefined;
  stock?: number | null | undefined;
  studioId?: number | null | undefined;
  title?: string | null | undefined;
};

export type PrintUpdateInput = {
  /** Values that the row must still have, or the edit is a CONFLICT. */
  expect?: PrintPatch | null | undefined;
  key: PrintKeyInput;
  set?: PrintPatch | null | undefined;
  /** Fields to give their default again. */
  toDefault?: Array<PrintColumnName> | null | undefined;
};

export type PrintUpsertInput = {
  input: PrintCreateInput;
  /** The unique key that finds the row; by default the primary key. */
  on?: Array<PrintColumnName> | null | undefined;
};

export type ReplaceBlobInput = {
  /** The bytes to write. */
  data?: string | null | undefined;
  /** In place of `data`, the id of a blob to copy. */
  from?: string | number | null | undefined;
  id: string | number;
};

export type StudioColumnName =
  | 'about'
  | 'city'
  | 'country'
  | 'founded'
  | 'name'
  | 'studioId';

/** A field that is left out takes its default. */
export type StudioCreateInput = {
  about?: string | null | undefined;
  city: string;
  country: string;
  founded?: string | null | undefined;
  name: string;
  prints?: Array<StudioPrintsCreateInput> | null | undefined;
  studioId?: number | null | undefined;
};

export type StudioDeleteInput = {
  /** Values that the row must still have, or the edit is a CONFLICT. */
  expect?: StudioPatch | null | undefined;
  key: StudioKeyInput;
};

export type StudioKeyInput = {
  studioId: number;
};

/** A field that is left out keeps its value, and null is NULL. */
export type StudioPatch = {
  about?: string | null | undefined;
  city?: string | null | undefined;
  country?: string | null | undefined;
  founded?: string | null | undefined;
  name?: string | null | undefined;
  studioId?: number | null | undefined;
};

/** A field that is left out takes its default. */
export type StudioPrintsCreateInput = {
  description?: string | null | undefined;
  /** Paper, size and inks. */
  details?: unknown;
  framed?: boolean | null | undefined;
  orderLines?: Array<PrintOrderLinesCreateInput> | null | undefined;
  picture?: string | null | undefined;
  /** In euros. */
  price: string;
  printId?: number | null | undefined;
  released?: string | null | undefined;
  /** Set while the print is on offer. */
  salePrice?: string | null | undefined;
  stock?: number | null | undefined;
  title: string;
};

export type StudioUpdateInput = {
  /** Values that the row must still have, or the edit is a CONFLICT. */
  expect?: StudioPatch | null | undefined;
  key: StudioKeyInput;
  set?: StudioPatch | null | undefined;
  /** Fields to give their default again. */
  toDefault?: Array<StudioColumnName> | null | undefined;
};

export type StudioUpsertInput = {
  input: StudioCreateInput;
  /** The unique key that finds the row; by default the primary key. */
  on?: Array<StudioColumnName> | null | undefined;
};

export type WriteBlobInput = {
  /** The bytes to write. */
  data?: string | null | undefined;
  /** In place of `data`, the id of a blob to copy. */
  from?: string | number | null | undefined;
  id: string | number;
  offset: number;
};

export type ApplyEditsMutationVariables = Exact<{
  edits: Array<Edit> | Edit;
}>;


export type ApplyEditsMutation = { applyEdits: { errors: Array<{ code: EditErrorCode, message: string, fields: Array<string>, edit: number | null }> } | null };

export type ListModelsQueryVariables = Exact<{ [key: string]: never; }>;


export type ListModelsQuery = { dataModels: Array<{ name: string, title: string, kind: string, connectionField: string | null }> };

export type DescribeModelQueryVariables = Exact<{
  name: string;
}>;


export type DescribeModelQuery = { dataModel: { name: string, title: string, description: string | null, kind: string, access: Array<DataModelAccess>, key: Array<string>, readable: Array<string>, creatable: Array<string>, updatable: Array<string>, connectionField: string | null, rowField: string | null, changesField: string | null, paramsType: string | null, maxPageSize: number, layout: string | null, relations: Array<{ name: string, kind: string, model: string, fields: Array<string>, referenced: Array<string> }>, row: { holders: Array<{ name: string, title: string, description: string | null, type: string, attributes: Array<HolderAttribute>, default: string | null, maxLength: number | null, precision: number | null, scale: number | null, bits: number | null, zoned: boolean | null, plugin: string | null, enumValues: Array<{ name: string, label: string }> | null }>, groups: Array<{ holders: Array<string>, source: { model: string, referenced: Array<string>, shown: Array<string> } | null }> }, params: { holders: Array<{ name: string, title: string, description: string | null, type: string, attributes: Array<HolderAttribute>, default: string | null, maxLength: number | null, precision: number | null, scale: number | null, bits: number | null, zoned: boolean | null, plugin: string | null, enumValues: Array<{ name: string, label: string }> | null }>, groups: Array<{ holders: Array<string>, source: { model: string, referenced: Array<string>, shown: Array<string> } | null }> } | null } | null };

export type SetDescriptionFragment = { holders: Array<{ name: string, title: string, description: string | null, type: string, attributes: Array<HolderAttribute>, default: string | null, maxLength: number | null, precision: number | null, scale: number | null, bits: number | null, zoned: boolean | null, plugin: string | null, enumValues: Array<{ name: string, label: string }> | null }>, groups: Array<{ holders: Array<string>, source: { model: string, referenced: Array<string>, shown: Array<string> } | null }> };

export class TypedDocumentString<TResult, TVariables>
  extends String
  implements DocumentTypeDecoration<TResult, TVariables>
{
  __apiType?: NonNullable<DocumentTypeDecoration<TResult, TVariables>['__apiType']>;
  private value: string;
  public __meta__?: Record<string, any> | undefined;

  constructor(value: string, __meta__?: Record<string, any> | undefined) {
    super(value);
    this.value = value;
    this.__meta__ = __meta__;
  }

  override toString(): string & DocumentTypeDecoration<TResult, TVariables> {
    return this.value;
  }
}
export const SetDescriptionFragmentDoc = new TypedDocumentString(`
    fragment SetDescription on ValueSet {
  holders {
    name
    title
    description
    type
    attributes
    default
    maxLength
    precision
    scale
    bits
    zoned
    plugin
    enumValues {
      name
      label
    }
  }
  groups {
    holders
    source {
      model
      referenced
      shown
    }
  }
}
    `, {"fragmentName":"SetDescription"}) as unknown as TypedDocumentString<SetDescriptionFragment, unknown>;
export const ApplyEditsDocument = new TypedDocumentString(`
    mutation ApplyEdits($edits: [Edit!]!) {
  applyEdits(edits: $edits) {
    errors {
      code
      message
      fields
      edit
    }
  }
}
    `) as unknown as TypedDocumentString<ApplyEditsMutation, ApplyEditsMutationVariables>;
export const ListModelsDocument = new TypedDocumentString(`
    query ListModels {
  dataModels {
    name
    title
    kind
    connectionField
  }
}
    `) as unknown as TypedDocumentString<ListModelsQuery, ListModelsQueryVariables>;
export const DescribeModelDocument = new TypedDocumentString(`
    query DescribeModel($name: String!) {
  dataModel(name: $name) {
    name
    title
    description
    kind
    access
    key
    readable
    creatable
    updatable
    connectionField
    rowField
    changesField
    paramsType
    maxPageSize
    layout
    relations {
      name
      kind
      model
      fields
      referenced
    }
    row {
      ...SetDescription
    }
    params {
      ...SetDescription
    }
  }
}
    fragment SetDescription on ValueSet {
  holders {
    name
    title
    description
    type
    attributes
    default
    maxLength
    precision
    scale
    bits
    zoned
    plugin
    enumValues {
      name
      label
    }
  }
  groups {
    holders
    source {
      model
      referenced
      shown
    }
  }
}`) as unknown as TypedDocumentString<DescribeModelQuery, DescribeModelQueryVariables>;