"""Made-up figures in the layouts of other statistical services."""

import pytest

from tests.inputs.test_nesting import warnings
from xlproj import InputError
from xlproj.inputs.tables.population import read_population

EXPORTS = {
    "ine, with codes under no heading": """Local (NUTS - 2013);;População residente (N.º);;
;;2021;;
;;HM;H;M
;;Grupo etário;;
;;Total;Total;Total
Portugal;PT;900;400;500
Norte;11;900;400;500
Alto Minho;111;900;400;500
Caminha;1111602;300;140;160
Melgaço;1111603;600;260;340
""",
    "ine, with codes in the names": """Ano;Local de residência;População residente
2021;PT: Portugal;900
;11: Norte;900
;1111602: Caminha;300
;1111603: Melgaço;600
""",
    "pordata, with flags": """Âmbito Geográfico;Anos;┴ 2011;2021
NUTS 2013;Portugal;┴ 400;Pro 900
Município;Lagoa;┴ 400;Pro 300
Município;Vizela;//;Pro 600
Fontes/Entidades: inventadas;;;
x;Valor não disponível;;
""",
    "eurostat, with nested regions": """unit,sex,age,geo\\time\t2021
NR,T,Y_LT1,PT1\t30 e
NR,T,Y1,PT1\t60
NR,T,Y_OPEN,PT1\t810
NR,T,Y_LT1,PT11\t10 e
NR,T,Y1,PT11\t20
NR,T,Y_OPEN,PT11\t270
NR,T,Y_LT1,PT15\t20
NR,T,Y1,PT15\t40
NR,T,Y_OPEN,PT15\t540
""",
    "cod-ps, with tags": """ADM1_PT,ADM1_PCODE,year,F_TL,M_TL,T_TL
#adm1+name,#adm1+code,#date+year,#population+f,#population+m,#population+total
Bengo,AO01,2021,140,160,300
Bié,AO02,2021,260,340,600
""",
    "a distrito over its concelhos": """Nível,Nome,2021
Distrito,Viana,900
Concelho,Caminha,300
Concelho,Melgaço,600
""",
    "countries under a preamble": """Data Source,Made up,

Country Name,Country Code,Indicator Name,2020,2021
Angola,AGO,"Population, total",290,300
Brazil,BRA,"Population, total",590,600
""",
    "town and country under a heading for areas": """DPMP,MPIO,AÑO,ÁREA GEOGRÁFICA,Total
05001,Villa Uno,2021,Cabecera,200
05001,Villa Uno,2021,Rural Disperso,100
05001,Villa Uno,2021,Total,300
05002,Villa Dos,2021,Cabecera,250
05002,Villa Dos,2021,Rural Disperso,350
05002,Villa Dos,2021,Total,600
""",
}


@pytest.mark.parametrize("text", EXPORTS.values(), ids=EXPORTS)
def test_two_areas_in_each_layout(tmp_path, text):
    (tmp_path / "table.csv").write_text(text, encoding="utf-8")
    table = read_population(tmp_path / "table.csv")
    assert table.in_year(2021).rows.groupby("area").population.sum().tolist() == [300, 600]
    assert not any(area.state for area in table.areas.values())
    assert not warnings(table)


@pytest.mark.parametrize("text", ['[{"V": "1"}, {"V"', '{"a": {"b": 1}}', '[{"a": [1]}]'])
def test_other_json_is_refused_as_json(tmp_path, text):
    (tmp_path / "reply.json").write_text(text)
    with pytest.raises(InputError, match="this JSON"):
        read_population(tmp_path / "reply.json")
