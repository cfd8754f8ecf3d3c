/** Internal type. DO NOT USE DIRECTLY. */
type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
/** Internal type. DO NOT USE DIRECTLY. */
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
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

export type DearestPrintsQueryVariables = Exact<{
  count: number;
}>;


export type DearestPrintsQuery = { prints: { totalCount: number, nodes: Array<{ printId: number, title: string, price: string, studio: { name: string } | null }> } };

export type SetSalePriceMutationVariables = Exact<{
  printId: number;
  salePrice?: string | null | undefined;
}>;


export type SetSalePriceMutation = { updatePrint: { row: { salePrice: string | null } | null, errors: Array<{ code: EditErrorCode, message: string, fields: Array<string> }> } | null };

export type PictureChunkQueryVariables = Exact<{
  printId: number;
  offset: number;
  size: number;
}>;


export type PictureChunkQuery = { print: { picture: { length: number, read: string } | null } | null };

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

export const DearestPrintsDocument = new TypedDocumentString(`
    query DearestPrints($count: Int!) {
  prints(first: $count, orderBy: [{price: DESC}]) {
    totalCount
    nodes {
      printId
      title
      price
      studio {
        name
      }
    }
  }
}
    `) as unknown as TypedDocumentString<DearestPrintsQuery, DearestPrintsQueryVariables>;
export const SetSalePriceDocument = new TypedDocumentString(`
    mutation SetSalePrice($printId: Int!, $salePrice: Numeric) {
  updatePrint(key: {printId: $printId}, set: {salePrice: $salePrice}) {
    row {
      salePrice
    }
    errors {
      code
      message
      fields
    }
  }
}
    `) as unknown as TypedDocumentString<SetSalePriceMutation, SetSalePriceMutationVariables>;
export const PictureChunkDocument = new TypedDocumentString(`
    query PictureChunk($printId: Int!, $offset: SafeInt!, $size: Int!) {
  print(printId: $printId) {
    picture {
      length
      read(offset: $offset, size: $size)
    }
  }
}
    `) as unknown as TypedDocumentString<PictureChunkQuery, PictureChunkQueryVariables>;