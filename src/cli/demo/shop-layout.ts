/** The form for a print, in libgda's layout format. */
export const shopLayout = `<?xml version="1.0" encoding="UTF-8"?>
<gdaui_layouts>
  <gdaui_form name="print" container="rows">
    <gdaui_section title="Artwork">
      <gdaui_column>
        <gdaui_entry name="picture" plugin="picture"/>
      </gdaui_column>
      <gdaui_column>
        <gdaui_entry name="title"/>
        <gdaui_entry name="studioId" label="Studio"/>
        <gdaui_entry name="released"/>
        <gdaui_entry name="description" plugin="text"/>
      </gdaui_column>
    </gdaui_section>
    <gdaui_section title="In the shop">
      <gdaui_column>
        <gdaui_entry name="price" plugin="number:CURRENCY=€"/>
        <gdaui_entry name="salePrice" plugin="number:CURRENCY=€"/>
        <gdaui_entry name="stock"/>
      </gdaui_column>
      <gdaui_column>
        <gdaui_entry name="framed"/>
        <gdaui_entry name="details"/>
      </gdaui_column>
    </gdaui_section>
  </gdaui_form>
</gdaui_layouts>
`;
