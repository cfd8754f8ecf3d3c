import type { Motif } from "./paint-print.js";

export const studios = [
  ["Low Tide Press", "Porto", "PT", "2009-04-18", "Screen prints from a former net loft by the river."],
  ["Atelier Méridien", "Lyon", "FR", "1998-09-02", "Flat colour and strict geometry, in small editions."],
  ["Nordlys Trykk", "Tromsø", "NO", "2015-01-21", "Prints made in the dark months, about the light ones."],
  ["Kleine Presse Süd", "Leipzig", "DE", "2004-06-11", "Two restored presses and a wall of wooden type."],
  ["Paper Heron", "Glasgow", "GB", "2018-10-05", "A shared workshop that prints with plant-based inks."],
  ["Taller Añil", "Valencia", "ES", "2012-02-29", null],
] as const;

export const series: readonly { motif: Motif; subject: string; titles: readonly string[] }[] = [
  {
    motif: "hills",
    subject: "A low sun over three ridges",
    titles: [
      "First Light",
      "Salt Marsh",
      "Long Way Home",
      "Late Harvest",
      "High Pasture",
      "Dune Walk",
      "Thaw",
      "Far Shore",
      "Evening Ferry",
    ],
  },
  {
    motif: "tiles",
    subject: "Twelve tiles of circles and quarter circles",
    titles: [
      "Courtyard",
      "Market Day",
      "Twelve Rooms",
      "Kitchen Floor",
      "Allotments",
      "Syncopation",
      "Tram Map",
      "Patchwork",
      "Small Talk",
    ],
  },
  {
    motif: "arches",
    subject: "Arches, one inside another",
    titles: [
      "Open Door",
      "After Rain",
      "Old Viaduct",
      "Cloister",
      "Siesta",
      "Harbour Gate",
      "Echo",
      "Bathhouse",
      "Way Through",
    ],
  },
  {
    motif: "orbits",
    subject: "Three moons on their rounds",
    titles: [
      "Night Shift",
      "Three Moons",
      "Slow Orbit",
      "Almanac",
      "Perihelion",
      "Quiet Signal",
      "Winter Sky",
      "Clockwork",
      "Far Side",
    ],
  },
];

export const papers = ["cotton rag", "bamboo", "recycled matte", "mulberry"];
export const techniques = ["screen print", "linocut", "risograph", "lithograph"];
export const sizes = [
  [30, 39],
  [40, 52],
  [50, 65],
] as const;

export const customerNames = [
  "Juniper",
  "Blue Kettle",
  "Lantern",
  "Fig Tree",
  "Northbank",
  "Copper Fox",
  "Marigold",
  "Seven Steps",
];
export const customerTrades = ["Café", "Hotel", "Books", "Interiors", "Bakery"];
export const cities = [
  "Amsterdam",
  "Bologna",
  "Cork",
  "Gdańsk",
  "Ghent",
  "Graz",
  "Lisbon",
  "Malmö",
  "Nantes",
  "Zürich",
];

export const orderNotes = [
  "Gift wrap, please.",
  "Deliver after 14:00.",
  "For the new reading room.",
  "Leave at reception.",
];
