def through(network, problem, node):
    return [problem.source, node, problem.target]
