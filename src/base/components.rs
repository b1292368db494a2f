//! Strongly connected components, by Tarjan's algorithm without recursion.

/// For each node of a graph, one node of its component. `edges` must be sorted.
pub fn components(nodes: usize, edges: &[(u32, u32)]) -> Vec<u32> {
    const OPEN: u32 = u32::MAX;
    let mut next = vec![edges.len(); nodes];
    edges.iter().enumerate().rev().for_each(|(index, edge)| next[edge.0 as usize] = index);
    // A node's order of visit, and the earliest open node that it reaches. Both count from 1.
    let (mut order, mut low, mut component) = (vec![0; nodes], vec![0; nodes], vec![OPEN; nodes]);
    let (mut path, mut open, mut visited) = (Vec::new(), Vec::new(), 0);
    for root in 0..nodes {
        path.extend((order[root] == 0).then_some(root));
        while let Some(&node) = path.last() {
            if order[node] == 0 {
                visited += 1;
                (order[node], low[node]) = (visited, visited);
                open.push(node);
            }
            match edges.get(next[node]).filter(|edge| edge.0 as usize == node).map(|edge| edge.1 as usize) {
                Some(target) if order[target] == 0 => path.push(target),
                Some(target) => {
                    low[node] =
                        if component[target] == OPEN { low[node].min(low[target]) } else { low[node] };
                    next[node] += 1;
                }
                None => {
                    path.pop();
                    while low[node] == order[node]
                        && component[node] == OPEN
                        && let Some(member) = open.pop()
                    {
                        component[member] = node as u32;
                    }
                }
            }
        }
    }
    component
}
