export const shopTables = `
  create table studios (
    studio_id integer primary key,
    name varchar(60) not null unique,
    city text not null,
    country char(2) not null,
    founded date,
    about text
  );

  create table prints (
    print_id integer primary key,
    title varchar(80) not null,
    picture blob,
    studio_id integer not null references studios,
    price numeric(8, 2) not null check (price >= 0),
    sale_price numeric(8, 2),
    stock integer not null default 0 check (stock >= 0),
    framed boolean not null default false,
    released date,
    details json,
    description text
  );
  create index prints_by_studio on prints (studio_id);

  create table customers (
    customer_id integer primary key,
    name varchar(80) not null,
    email varchar(120) not null unique,
    city text,
    joined date not null default current_date
  );

  create table orders (
    order_id integer primary key,
    customer_id integer not null references customers,
    placed_at datetime not null default current_timestamp,
    status varchar(10) not null default 'open' check (status in ('open', 'paid', 'shipped', 'cancelled')),
    tracking_number bigint,
    note text
  );
  create index orders_by_customer on orders (customer_id);

  create table order_lines (
    order_id integer not null references orders on delete cascade,
    print_id integer not null references prints,
    quantity integer not null default 1 check (quantity > 0),
    unit_price numeric(8, 2) not null,
    primary key (order_id, print_id)
  );
  create index order_lines_by_print on order_lines (print_id);

  create view studio_sales as
    select studio_id, name, sum(quantity) as copies, round(sum(quantity * unit_price), 2) as revenue
    from studios join prints using (studio_id) join order_lines using (print_id) join orders using (order_id)
    where status <> 'cancelled'
    group by studio_id;
`;
