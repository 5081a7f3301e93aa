//! Runs the tasks of a walk, on one thread or on several.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use shword_word::{Budget, Error, Fields, Limit, Result};

use crate::walk::{Task, Walk, Walker};

/// A walk that has done fewer tasks than this may well end before a thread has started.
const TASKS_BEFORE_THREADS: usize = 64;

/// More threads than this spend their time waiting for the queue.
const MOST_THREADS: usize = 16;

/// Does the whole walk, and returns what each thread has found, in no order.
pub(crate) fn run(walk: &Walk<'_>, threads: usize, budget: &mut Budget) -> Result<Vec<Fields>> {
    let mut walker = Walker::new(walk, budget.clone());
    walker.tasks.push(Task::first(&walk.plan));
    let alone = run_alone(&mut walker, threads);
    *budget = walker.budget.clone();
    alone?;
    if walker.tasks.is_empty() {
        return Ok(vec![walker.matches]);
    }
    let tasks = std::mem::take(&mut walker.tasks);
    let queue = Queue { tasks, busy: 0, waiting: 0, budget, error: None };
    let pool = Pool { queue: Mutex::new(queue), changed: Condvar::new() };
    let found = thread::scope(|scope| {
        let help = || pool.work(Walker::new(walk, Budget::default()));
        // If the system refuses a thread, the others do its share.
        let helpers: Vec<_> = (1..threads.min(MOST_THREADS))
            .filter_map(|_| thread::Builder::new().spawn_scoped(scope, help).ok())
            .collect();
        let mut found = vec![pool.work(walker)];
        for helper in helpers {
            found.push(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        found
    });
    let error = pool.lock().error.take();
    error.map_or(Ok(found), Err)
}

/// Does tasks until there are none, or until it pays to share them.
fn run_alone(walker: &mut Walker<'_>, threads: usize) -> Result<()> {
    let mut done = 0;
    while threads < 2 || done < TASKS_BEFORE_THREADS {
        let Some(task) = walker.tasks.pop() else { break };
        walker.run(task)?;
        done += 1;
    }
    Ok(())
}

struct Pool<'b> {
    queue: Mutex<Queue<'b>>,
    changed: Condvar,
}

struct Queue<'b> {
    tasks: Vec<Task>,
    /// The threads that are doing a task, and so may still add more.
    busy: usize,
    waiting: usize,
    budget: &'b mut Budget,
    error: Option<Error>,
}

impl<'b> Pool<'b> {
    /// Does tasks until the walk is over. Each runs on a copy of the budget and is paid for after.
    fn work(&self, mut walker: Walker<'_>) -> Fields {
        while let Some((task, budget)) = self.take() {
            let _turn = Turn(self);
            walker.budget = budget.clone();
            let result = walker.run(task);
            let mut queue = self.lock();
            queue.tasks.append(&mut walker.tasks);
            if let Err(error) = result.and_then(|()| queue.pay(&budget, &walker.budget)) {
                queue.error.get_or_insert(error);
            }
        }
        walker.matches
    }

    /// Waits for a task, which comes with what is left of the budget.
    fn take(&self) -> Option<(Task, Budget)> {
        let mut queue = self.lock();
        while queue.error.is_none() {
            if let Some(task) = queue.tasks.pop() {
                queue.busy += 1;
                return Some((task, queue.budget.clone()));
            }
            if queue.busy == 0 {
                break;
            }
            queue.waiting += 1;
            queue = self.changed.wait(queue).unwrap_or_else(PoisonError::into_inner);
            queue.waiting -= 1;
        }
        None
    }

    fn lock(&self) -> MutexGuard<'_, Queue<'b>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Queue<'_> {
    fn pay(&mut self, before: &Budget, after: &Budget) -> Result<()> {
        [Limit::Fields, Limit::Bytes, Limit::Work].into_iter().try_for_each(|limit| {
            let spent = before.left(limit) - after.left(limit);
            self.budget.spend(limit, spent.try_into().unwrap_or(usize::MAX))
        })
    }
}

/// Ends a thread's task when dropped, so that a file system that panics leaves no one waiting.
struct Turn<'p, 'b>(&'p Pool<'b>);

impl Drop for Turn<'_, '_> {
    fn drop(&mut self) {
        let mut queue = self.0.lock();
        queue.busy -= 1;
        if queue.waiting > 0 {
            self.0.changed.notify_all();
        }
    }
}
