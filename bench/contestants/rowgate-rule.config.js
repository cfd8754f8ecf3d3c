import shared from "./rowgate.config.js";

const ownShop = { where: { shopId: { eq: { $claim: "shopId" } } } };

export default {
  ...shared,
  auth: { jwt: { secret: "It guards generated rows on loopback, and nothing else" } },
  roles: {
    clerk: {
      Artist: { read: true },
      Album: { read: true },
      Genre: { read: true },
      Track: { read: ownShop, update: ownShop },
    },
  },
};
