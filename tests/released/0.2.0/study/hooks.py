def avoid_first_arc(model, network, problem):
    model.pyomo.x[0].setub(0)
