"""Šikudová, Pouli, Artusi, Akyüz, Banterle, Mazlumoglu and Reinhard, "A Gamut Mapping Framework for
Color-Accurate Reproduction of HDR Images" (IEEE Computer Graphics and Applications, 2016).
"""
