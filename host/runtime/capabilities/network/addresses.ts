import { BlockList, isIP } from 'node:net';

export type AddressClass = 'public' | 'loopback' | 'private';

function ranges(...subnets: string[]): BlockList {
  const list = new BlockList();
  for (const subnet of subnets) {
    const [address = '', bits] = subnet.split('/');
    list.addSubnet(address, Number(bits), isIP(address) === 6 ? 'ipv6' : 'ipv4');
  }
  return list;
}

const LOOPBACK = ranges('127.0.0.0/8', '::1/128');

/** Private, link-local, shared, reserved and multicast. An IPv4 address mapped into IPv6 matches these too. */
const SPECIAL_V4 = ranges(
  ...['0.0.0.0/8', '10.0.0.0/8', '100.64.0.0/10', '169.254.0.0/16', '172.16.0.0/12'],
  ...['192.0.0.0/24', '192.168.0.0/16', '198.18.0.0/15', '224.0.0.0/3'],
);
const MAPPED_V4 = ranges('::ffff:0:0/96');
const GLOBAL_V6 = ranges('2000::/3');
/** Teredo and 6to4 carry an IPv4 address that could be any. */
const TUNNELS_V6 = ranges('2001::/32', '2002::/16');

/** Whatever is not plainly on the public internet counts as private. */
export function classifyAddress(address: string): AddressClass {
  if (isIP(address) === 0) return 'private';
  const family = isIP(address) === 6 ? 'ipv6' : 'ipv4';
  if (LOOPBACK.check(address, family)) return 'loopback';
  if (family === 'ipv4' || MAPPED_V4.check(address, family))
    return SPECIAL_V4.check(address, family) ? 'private' : 'public';
  return GLOBAL_V6.check(address, family) && !TUNNELS_V6.check(address, family) ? 'public' : 'private';
}
