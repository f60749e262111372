# The right reading of each sheet in this folder. The sheets are invented, and the readings are
# model-labelled. Each order is: name, latitude, longitude, load, minutes of service, windows.
# A load is in the unit of the sheet's orders; null means that the sheet does not say.
# Each vehicle is: capacity in that same unit, shift. A window or a shift may give one end only.
# `pickup` and `skills` list those of each order.
01-german-drinks.csv:
  orders:
    - [Gasthof Löwen, 48.1402, 11.5601, [1250], 20, 07:30-10:00]
    - [Café Müßiggang, 48.1511, 11.5822, [310.5], 10, 09:00-12:00]
    - [Bräustüberl, 48.129, 11.601, [980], 25, 13:15-16:45]
02-french-laundry.xlsx:
  orders:
    - [Hôtel du Parc, 45.7712, 4.8521, [4], 15, 06:30-08:00]
    - [Clinique des Lilas, 45.7433, 4.879, [7], 25, 08:00-12:00 14:00-16:30]
    - [Résidence Bellevue, 45.759, 4.8201, [2], 10, -11:00]
  vehicles: [[[10], 06:00-14:00], [[8], 07:30-17:00]]
03-us-produce.csv:
  orders:
    - [Corner Deli, 39.7589, -84.1916, [14, 1120], 15, 06:00-09:00]
    - [Oak St Grill, 39.7401, -84.1802, [6, 410], 30, 11:00-14:00]
    - [Night Owl Diner, 39.7702, -84.21, [9, 655], 15, 12:00-16:00]
04-italian-pharmacy.xls:
  orders:
    - [Farmacia Centrale, 45.4642, 9.19, [6], 5, 08:30-12:30]
    - [Farmacia Navigli, 45.448, 9.17, [4], 8, 15:30-19:00]
    - [Farmacia Loreto, 45.486, 9.216, [2], 5, 08:00-10:00]
05-dutch-veg-boxes.ods:
  depot: [52.09, 5.12]
  orders:
    - [De Groene Winkel, 52.101, 5.09, [12], 10, 08:00-11:00]
    - [Eetcafé Zuid, 52.07, 5.13, [5], 6, 10:00-14:00]
    - [School De Linde, 52.11, 5.15, [8], 12, 08:15-09:45]
06-spanish-gas.txt:
  orders:
    - [Bar El Rincón, 40.4168, -3.7038, [6], 10, 09:00-13:30]
    - [Panadería Núñez, 40.43, -3.69, [10], 15, 07:00-09:00 16:00-18:00]
    - [Taller Peña, 40.401, -3.72, [3], 5, null]
07-polish-bakery.csv:
  orders:
    - [Sklep Żuraw, 52.2297, 21.0122, [8], 5, 04:30-06:00]
    - [Stołówka Łąkowa, 52.24, 21.03, [12], 8, 05:00-07:30]
    - [Kawiarnia Śródmieście, 52.22, 20.99, [3], 4, 06:00-08:00]
08-brazil-builders.xlsx:
  orders:
    - [Obra Vila Nova, -23.5505, -46.6333, [2.4], 40, 07:00-11:00]
    - [Depósito do João Materiais, -23.58, -46.65, [1.1], 30, 08:00-17:00]
    - [Construtora Ipê, -23.52, -46.61, [3.2], 45, 13:00-16:00]
  vehicles: [[[6], null], [[3], null], [[3], null]]
09-two-header-rows.xlsx:
  orders:
    - [Hill Farm Shop, 53.8, -1.55, [2, 640], null, 08:00-12:00]
    - [Mill Lane Stores, 53.82, -1.5, [1, 300], null, 09:00-15:00]
    - [Bridge Garage, 53.77, -1.58, [3, 910], null, 13:00-17:00]
10-erp-export.csv:
  orders:
    - [NORTH TOOLING, 51.51, 7.46, [420], 10, 08:00-12:00]
    - [RUHR PLASTICS, 51.48, 7.22, [1200], 15, 09:30-15:00]
    - [EAST FASTENERS, 51.53, 7.69, [75], 5, 06:00-14:00]
11-night-linen.csv:
  depot: [51.48, -0.01]
  orders:
    - [Royal Infirmary, 51.518, -0.059, [6], 20, 22:00-23:30]
    - [Park Hotel, 51.507, -0.15, [4], 15, 23:00-01:30]
    - [Airport Inn, 51.504, 0.05, [3], 15, 01:00-04:30]
12-swedish-waste.csv:
  orders:
    - [Förskolan Ängen, 59.3293, 18.0686, [1.5], 6, 07:00-09:30]
    - [Brf Sjöutsikten, 59.34, 18.04, [3.25], 12, 08:00-15:00]
    - [Åkes Livs, 59.31, 18.08, [0.8], 4, 10:15-11:45]
13-japanese-lunches.csv:
  orders:
    - [山田商事, 35.6812, 139.7671, [20], 5, 10:00-11:30]
    - [さくら保育園, 35.69, 139.7, [35], 10, 10:30-11:15]
    - [東京工業所, 35.658, 139.7016, [12], 5, 11:00-12:00]
14-russian-water.csv:
  orders:
    - [ООО Ромашка, 55.7558, 37.6173, [190], 10, 09:00-13:00]
    - [Школа № 12, 55.77, 37.59, [380], 20, 08:30-11:00]
    - [Офис на Тверской, 55.765, 37.605, [95], 5, 14:00-18:00]
15-web-shop.csv:
  orders:
    - [Rose Cottage, -37.8136, 144.9631, [2500], null, 09:00-12:00]
    - [Harbour Flat, -37.817, 144.946, [4100], null, 13:00-17:00]
    - [Garden House, -37.798, 144.978, [1200], null, 15:00-19:00]
16-dairy-farms.csv:
  orders:
    - [Glen Farm, 52.14, -8.27, [4200], 20, 06:30-10:00]
    - [Rath Farm, 52.175, -8.35, [2750], 15, 07:00-11:30]
    - [Cool Farm, 52.1, -8.41, [6100], 30, 05:45-13:00]
17-lift-engineers.xlsx:
  orders:
    - [Town Hall, 55.953, -3.188, null, 90, 08:00-12:00]
    - [Library, 55.947, -3.192, null, 45, 10:00-16:00]
    - [Car Park, 55.96, -3.17, null, 120, 13:00-17:30]
  vehicles: [[null, 08:00-16:00], [null, 10:00-18:00]]
18-turkish-parts.csv:
  orders:
    - [Yılmaz Oto, 41.0082, 28.9784, [120], 10, 09:00-12:00]
    - [Çağdaş Servis, 41.04, 29.0, [45.5], 5, 10:00-18:00]
    - [Güneş Yedek Parça, 40.99, 29.03, [260], 15, 13:30-17:00]
19-florist-sections.xlsx:
  orders:
    - [Grand Hotel, 50.8225, -0.1372, [3], 10, 09:00-11:00]
    - [Chapel, 50.83, -0.15, [1], 5, 10:00-12:30]
    - [Pier Cafe, 50.817, -0.136, [2], 5, 13:00-15:00]
    - [Care Home, 50.84, -0.12, [2], 10, 14:30-17:00]
20-chinese-cold-chain.xlsx:
  depot: [31.2, 121.4]
  orders:
    - [华联超市, 31.2304, 121.4737, [0.8], 20, 06:00-09:00]
    - [东方酒店, 31.24, 121.5, [0.35], 15, 07:30-11:00]
    - [第一食堂, 31.19, 121.44, [1.2], 25, 06:30-08:30]
  vehicles: [[[1.5], null], [[1.5], null]]
21-czech-brewery.csv:
  orders:
    - [Hospoda U Lípy, 50.0812, 14.421, [6], 15, 08:00-11:00]
    - [Pivnice Na Růžku, 50.0955, 14.4533, [10], 20, 10:00-14:00]
    - [Restaurace Vltava, 50.0671, 14.4098, [3], 10, 09:30-12:00]
  pickup: [[5], [12], []]
22-us-propane.xlsx:
  orders:
    - [Miller Farm, 40.0412, -76.3051, [620], 20, 07:00-12:00]
    - [Stoltz Greenhouse, 40.1011, -76.221, [340], 15, 09:30-15:00]
    - [Oak Ridge School, 39.9876, -76.3522, [710], 25, 13:00-16:30]
  vehicles: [[[2800], 06:30-15:00], [[2400], 08:00-17:30]]
23-german-inbound.xlsx:
  depot: [48.7758, 9.1829]
  orders:
    - [Stanztechnik Maier, 48.8301, 9.3102, [6], 30, 06:00-09:00]
    - [Guss, 48.7011, 9.4203, [4], 45, 07:30-11:00]
    - [Federn, 48.6902, 9.011, [3], 20, 10:00-]
  pickup: [[6], [9], [2]]
  vehicles: [[[17], 05:00-14:00], [[34], 06:00-15:00]]
24-home-care.xlsx:
  orders:
    - [Mrs A, 54.9783, -1.6178, null, 45, 07:00-08:30]
    - [Mr B, 54.99, -1.58, null, 30, 08:00-10:00]
    - [Miss C, 54.96, -1.65, null, 60, 11:30-13:00]
  skills: [[hoist, medication], [], [medication]]
  vehicles: [[null, 07:00-14:00], [null, 08:00-16:00]]
25-finnish-oil.txt:
  orders:
    - [Koivulan, 61.4978, 23.761, [2500], 25, 07:00-12:00]
    - [Mäntyrinne, 61.5102, 23.8011, [4000], 35, 09:30-15:00]
    - [Konepaja, 61.4701, 23.7002, [800], 15, 08:00-16:00]
26-french-matrix.xlsx:
  depot: [47.2184, -1.5536]
  orders:
    - [Morel, 47.23, -1.57, [120], 10, 06:30-09:00]
    - [Jaurès, 47.2, -1.52, [340], 15, 07:00-10:30]
    - [Océan, 47.25, -1.6, [85], 10, -11:00]
  vehicles: [[[1100], 06:00-13:30]]
27-korean-parcels.csv:
  depot: [37.51, 127]
  orders:
    - [한빛마트, 37.5665, 126.978, [12], 10, 09:00-11:30]
    - [새봄약국, 37.5412, 127.017, [3], 5, 10:00-14:00]
    - [푸른식당, 37.498, 127.0276, [8], 10, 13:00-16:30]
28-order-lines.csv:
  orders:
    - [Harbour, -33.86, 151.209, [4, 50], null, 07:00-10:00]
    - [Harbour, -33.86, 151.209, [1, 18], null, 07:00-10:00]
    - [Glebe, -33.879, 151.185, [10, 125], null, 11:00-15:00]
29-hungarian-dms.csv:
  orders:
    - [Kovács, 47.497889, 19.04025, [1250, 2], 20, 07:00-15:00]
    - [Zöld, 47.52, 19.085, [480, 1], 10, 06:00-12:00]
    - [Őrs, 47.45, 19.125, [2100, 3], 25, 10:00-14:00]
30-two-depots.xlsx:
  depot: [53.8, -1.55]
  orders:
    - [Selby, 53.78, -1.07, [4, 3100], 30, 08:00-16:00]
    - [Otley, 53.9, -1.69, [2, 700], 20, 09:00-17:00]
    - [Wetherby, 53.93, -1.38, [3, 2400], 25, 07:30-12:00]
  skills: [[], [tail lift], []]
  vehicles: [[[14, 9500], 06:00-], [[14, 9500], 06:00-], [[8, 2600], 07:00-]]
31-italian-split-hours.xlsx:
  orders:
    - [Rossi, 44.4949, 11.3426, [7.5], 20, 06:00-12:30 16:00-19:00]
    - [Due Torri, 44.4801, 11.3602, [3], 10, 10:00-12:00]
    - [Emilia, 44.5102, 11.3101, [4.25], 15, 15:00-18:30]
  vehicles: [[[12], null]]
32-hold-flags.csv:
  orders:
    - [Alder, 51.501, -0.141, [4], null, 08:00-12:00]
    - [Birch, 51.523, -0.158, [6], null, 09:30-14:00]
    - [Cedar, 51.489, -0.102, [2], null, 13:00-17:00]
33-unit-row.xlsx:
  orders:
    - [Alder, 51.501, -0.141, [0.4], 15, 08:00-12:00]
    - [Birch, 51.523, -0.158, [0.6], 30, 09:30-14:00]
    - [Cedar, 51.489, -0.102, [0.2], 45, 13:00-17:00]
  vehicles: [[[0.9], null]]
34-romanian.csv:
  orders:
    - [Alder, 51.501, -0.141, [400], 10, 08:00-12:00]
    - [Birch, 51.523, -0.158, [600], 20, 09:30-14:00]
    - [Cedar, 51.489, -0.102, [200], 15, 13:00-17:00]
35-lbs-against-tons.xlsx:
  orders:
    - [Alder, 51.501, -0.141, [4000, 120], null, 08:00-12:00]
    - [Birch, 51.523, -0.158, [6000, 200], null, 09:30-14:00]
    - [Cedar, 51.489, -0.102, [2000, 80], null, 13:00-17:00]
  vehicles: [[[10000, 1400], null]]
36-greek.csv:
  orders:
    - [Alder, 51.501, -0.141, [4], null, 08:00-12:00]
    - [Birch, 51.523, -0.158, [6], null, 09:30-14:00]
    - [Cedar, 51.489, -0.102, [2], null, 13:00-17:00]
