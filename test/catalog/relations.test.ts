import { describe, expect, it } from "vitest";
import {
  catalogOf,
  child,
  column,
  foreignKey,
  modelOf,
  namesOf,
  relationsOf,
  table,
  view,
} from "./tables.js";

describe("a foreign key", () => {
  it("is named as the contract's examples are", () => {
    const catalog = catalogOf([
      table("artist"),
      child("album", { artist_id: "artist" }),
      child("employee", { reports_to: "employee" }),
      child("customer", { support_rep_id: "employee" }),
      child("staff", { reports_to: "staff" }),
      table("users"),
      child("profiles", { UserID: "users" }, { uniqueKeys: [["UserID"]] }),
    ]);
    expect(relationsOf(catalog, "Album")).toEqual(["artist"]);
    expect(relationsOf(catalog, "Customer")).toEqual(["supportRep"]);
    expect(relationsOf(catalog, "Employee")).toEqual([
      "employeeByReportsTo",
      "employeesByReportsTo",
      "customersBySupportRep",
    ]);
    expect(relationsOf(catalog, "Staff")).toEqual(["staffByReportsTo", "allStaffByReportsTo"]);
    expect(modelOf(catalog, "User").relations.get("profile")?.kind).toBe("child");
    expect(modelOf(catalog, "Artist").relations.get("albums")).toMatchObject({
      kind: "children",
      createInputName: "ArtistAlbumsCreateInput",
    });
    expect(catalog.notices).toEqual([]);
  });

  it("yields to a column and to a reserved name", () => {
    const foreignKeys = [foreignKey("artist_id", "artist"), foreignKey("constructor_id", "artist")];
    const catalog = catalogOf([
      table("artist", ["id", "songs"]),
      table("album", ["id", "artist", "artist_id", "constructor_id"], { foreignKeys }),
      child("song", { artist_id: "artist" }),
    ]);
    expect(relationsOf(catalog, "Album")).toEqual(["artistByArtistId", "artistByConstructorId"]);
    expect(relationsOf(catalog, "Artist")).toEqual([
      "albumsByArtistId",
      "albumsByConstructorId",
      "songsByArtist",
    ]);
  });

  it("renames no field when it is added", () => {
    const profile = child("profile", { user_id: "user" }, { uniqueKeys: [["user_id"]] });
    const before = catalogOf([table("user", ["id", "profile_id", "backup_id"]), profile]);
    const after = catalogOf([child("user", { profile_id: "profile", backup_id: "profile" }), profile]);
    expect(relationsOf(before, "User")).toEqual(["profileByUser"]);
    expect(relationsOf(after, "User")).toEqual(["profile", "backup", "profileByUser"]);
    expect(relationsOf(after, "Profile")).toEqual(["user", "users", "usersByBackup"]);
  });

  it("pairs composite columns in the constraint's order, and groups their holders", () => {
    const catalog = catalogOf([
      table("slot", ["day", "hour", column("label", "String")], { primaryKey: ["day", "hour"] }),
      table("booking", ["id", "d", "h"], { foreignKeys: [foreignKey(["h", "d"], "slot", ["hour", "day"])] }),
    ]);
    const { relations, row } = modelOf(catalog, "Booking");
    expect(relations.get("slotByHAndD")).toMatchObject({
      columns: [{ name: "h" }, { name: "d" }],
      targetColumns: [{ name: "hour" }, { name: "day" }],
    });
    expect(row.groups.map(({ holders }) => holders.map(({ id }) => id))).toEqual([["id"], ["d", "h"]]);
    expect(row.groups[1]?.source).toEqual({
      model: { name: "Slot", shown: ["label"] },
      referenced: ["day", "hour"],
    });
  });

  it.each([
    [
      ["title", "first_name", "last_name"],
      ["firstName", "lastName"],
    ],
    [["notes", "name"], ["name"]],
    [["password_hash", "bio", "login_name"], ["loginName"]],
    [["password"], ["id"]],
  ])("shows, of %j, %j", (texts, shown) => {
    const person = table("person", ["id", ...texts.map((name) => column(name, "String"))]);
    const catalog = catalogOf([person, child("pet", { person_id: "person" })]);
    expect(modelOf(catalog, "Pet").row.get("personId")?.source?.model.shown).toEqual(shown);
  });

  it("gives one relation when repeated, and none when its target is absent or not unique", () => {
    const toArtist = foreignKey("artist_id", "artist");
    const foreignKeys = [toArtist, toArtist, foreignKey("id", "gone"), foreignKey("id", "artist", ["rank"])];
    const catalog = catalogOf([
      table("artist", ["id", "rank"]),
      table("album", ["id", "artist_id"], { foreignKeys }),
    ]);
    expect(relationsOf(catalog, "Album")).toEqual(["artist"]);
    expect(catalog.notices).toEqual([expect.stringContaining("is not unique")]);
  });

  it("follows its column's name, and takes names of its own", () => {
    const tables = [table("Shippers"), child("Orders", { ShipVia: "Shippers" })];
    const byColumn = catalogOf(tables, { names: { "Orders.ShipVia": "shipperId" } });
    expect([relationsOf(byColumn, "Order"), relationsOf(byColumn, "Shipper")]).toEqual([
      ["shipper"],
      ["orders"],
    ]);
    const own = catalogOf(tables, {
      names: { "Orders(ShipVia)->Shippers": "carrier", "Shippers<-Orders(ShipVia)": "loads" },
    });
    expect([relationsOf(own, "Order"), relationsOf(own, "Shipper")]).toEqual([["carrier"], ["loads"]]);
  });
});

describe("a configured relation", () => {
  const tables = [table("album"), view("album_sales", ["album_id", "total"])];
  const album = { to: "Album", on: { albumId: "id" } };

  it("gets its reverse, which is to-one only under a key", () => {
    expect(
      relationsOf(catalogOf(tables, { models: { AlbumSale: { relations: { album } } } }), "Album"),
    ).toEqual(["albumSales"]);
    const keyed = catalogOf(tables, { models: { AlbumSale: { key: ["albumId"], relations: { album } } } });
    expect(relationsOf(keyed, "Album")).toEqual(["albumSale"]);
    expect(modelOf(keyed, "AlbumSale")).toMatchObject({ rowName: "albumSale", allows: { update: false } });
  });

  it("is to-many when the target's fields are not unique", () => {
    const relations = { sales: { to: "AlbumSale", on: { id: "albumId" } } };
    const catalog = catalogOf(tables, { models: { Album: { relations } } });
    expect(modelOf(catalog, "Album").relations.get("sales")?.kind).toBe("children");
    expect(modelOf(catalog, "AlbumSale").relations.get("album")?.kind).toBe("parent");
  });

  it("names the field of a foreign key that it repeats", () => {
    const catalog = catalogOf([table("album"), child("track", { album_id: "album" })], {
      models: { Track: { relations: { record: album } } },
    });
    expect([...modelOf(catalog, "Track").relations.values()]).toMatchObject([
      { name: "record", foreignKey: {} },
    ]);
    expect(namesOf(modelOf(catalog, "Album").relations.values())).toEqual(["tracks"]);
  });

  it.each([
    [{ album: { ...album, to: "Albun" } }, /relations\.album\.to: .*Did you mean "Album"/],
    [{ album: { ...album, on: { albumID: "id" } } }, /Did you mean "albumId"/],
    [{ total: album }, /total belongs to the column "total"/],
    [{ album, again: album }, /repeats the relation album/],
  ])("is refused as %j", (relations, message) => {
    expect(() => catalogOf(tables, { models: { AlbumSale: { relations } } })).toThrow(message);
  });
});
