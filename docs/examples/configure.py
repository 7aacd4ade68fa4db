from pathlib import Path

import pyicd

car = pyicd.read(Path(__file__).with_name("car.cnf"))
print(car.count(), "cars")

chosen = ["Autopark", "-Towbar"]
print(car.count(assume=chosen), "with", chosen)
for feature, share in car.marginals(assume=chosen).items():
    print(feature, "is needed" if share == 1 else "is ruled out" if share == 0 else f"is in {share} of them")

for model in car.sample(3, assume=["Petrol"], seed=7):
    print([feature for feature, is_on in model.items() if is_on])
