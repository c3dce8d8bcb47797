//! Poincaré embeddings of hierarchies.

use hyperfold::embed::{Data, Direction, Embedding, Graph, PoincareOptions, poincare};

use super::{data, options};

/// Mean rank and mean average precision, by sorting every node's distances.
fn plain_scores(graph: &Graph, embedding: &Embedding) -> (f64, f64) {
    let (mut ranks, mut precisions) = (Vec::new(), Vec::new());
    for node in 0..graph.nodes() {
        let above = graph.edges().iter().filter(|edge| edge.from as usize == node);
        let above: Vec<usize> = above.map(|edge| edge.to as usize).collect();
        let others = (0..graph.nodes()).filter(|&other| other != node);
        let mut others: Vec<_> =
            others.map(|other| (embedding.distance(node, other), other)).collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        let places = (0..others.len()).filter(|&place| above.contains(&others[place].1));
        let mut precision = 0.0;
        for (earlier, place) in places.enumerate() {
            ranks.push((1 + place - earlier) as f64);
            precision += (earlier + 1) as f64 / (place + 1) as f64 / above.len() as f64;
        }
        precisions.extend((!above.is_empty()).then_some(precision));
    }
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    (mean(&ranks), mean(&precisions))
}

#[test]
fn mammals_in_five_dimensions_reach_the_papers_scores() {
    let closure = data("mammals_closure.tsv");
    let found = poincare(&closure, &options(|o: &mut PoincareOptions| o.dim = 5), &()).unwrap();
    let Data::Graph(graph) = &closure else { panic!("mammals are a graph") };
    let ((rank, precision), reported) =
        (plain_scores(graph, &found.embedding), found.reconstruction);
    assert!(rank <= 1.26 && precision >= 0.927, "{rank} {precision}");
    assert!((reported.mean_rank - rank).abs() < 1e-9, "{reported:?} {rank}");
    assert!((reported.mean_average_precision - precision).abs() < 1e-9);
}

#[test]
fn mammals_in_the_disk_have_the_root_in_the_middle_and_a_wedge_for_each_family() {
    let tree = data("mammals.tsv");
    let found = poincare(&tree, &PoincareOptions::default(), &()).unwrap();
    let Data::Graph(graph) = &tree else { panic!("mammals are a graph") };
    let polar = found.embedding.to_polar();
    let is_root = |&node: &usize| graph.edges().iter().all(|edge| edge.from as usize != node);
    assert!(polar[((0..graph.nodes()).find(is_root).unwrap(), 0)] < 0.1);
    assert!(polar.iter_rows().all(|point| point[0] < 0.99));
    let mut around: Vec<usize> =
        (0..graph.nodes()).filter(|&node| found.families[node].is_some()).collect();
    around.sort_by(|&a, &b| polar[(a, 1)].total_cmp(&polar[(b, 1)]));
    let changes =
        around.windows(2).filter(|pair| found.families[pair[0]] != found.families[pair[1]]).count();
    let families: std::collections::HashSet<_> = found.families.iter().flatten().collect();
    assert!(
        families.len() >= 6 && changes <= 2 * families.len(),
        "{changes} among {}",
        families.len()
    );
}

#[test]
fn the_direction_of_edges_is_found_and_changes_nothing() {
    let pairs = || (1..40).map(|node| [node, (node - 1) / 3]);
    let brief = options(|o: &mut PoincareOptions| (o.epochs, o.closure) = (Some(20), true));
    let [up, down] =
        [Graph::unweighted(40, pairs()), Graph::unweighted(40, pairs().map(|[a, b]| [b, a]))]
            .map(|graph| poincare(&Data::Graph(graph.unwrap()), &brief, &()).unwrap());
    assert_eq!((up.direction, down.direction), (Direction::ChildFirst, Direction::ParentFirst));
    assert_eq!(up.embedding, down.embedding);
}

#[test]
fn a_graph_with_cycles_is_undirected_and_is_refused_as_a_hierarchy() {
    let ring =
        Data::Graph(Graph::unweighted(12, (0..12).map(|node| [node, (node + 1) % 12])).unwrap());
    let found = poincare(&ring, &options(|o: &mut PoincareOptions| o.dim = 3), &()).unwrap();
    assert_eq!(found.direction, Direction::Undirected);
    assert!(found.reconstruction.mean_average_precision > 0.9, "{:?}", found.reconstruction);
    let directed = options(|o: &mut PoincareOptions| o.direction = Direction::ChildFirst);
    assert!(poincare(&ring, &directed, &()).unwrap_err().to_string().contains("cycle"));
}
