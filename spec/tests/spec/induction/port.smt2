; A port with any number of bursts and wavelengths, and what it means to keep bursts apart.
; The test defines `Time` and `is-immediate` before this, and the rule's own formulas after it.

(declare-const t_setup Time)
(declare-const t_oxc Time)
(assert (and (>= t_setup 0) (>= t_oxc 0)))

; What a burst's setup says, and the wavelength that it is given.
(declare-sort Burst 0)
(declare-fun at (Burst) Time)
(declare-fun offset (Burst) Time)
(declare-fun is-announced (Burst) Bool)
(declare-fun length (Burst) Time)
(declare-fun wavelength (Burst) Int)

; A burst uses its wavelength from when the switch starts configuring until the last bit.
(define-fun latest-start ((b Burst)) Time (- (+ (at b) (offset b)) t_oxc))
(define-fun start ((b Burst)) Time (ite is-immediate (+ (at b) t_setup) (latest-start b)))
(define-fun has-passed ((b Burst) (t Time)) Bool
  (and (is-announced b) (<= (+ (at b) (offset b) (length b)) t)))
(define-fun are-apart ((a Burst) (b Burst)) Bool
  (or (distinct (wavelength a) (wavelength b)) (has-passed a (start b)) (has-passed b (start a))))

; What the port stores for a burst.
(declare-fun from (Burst) Time)
(declare-fun has-end (Burst) Bool)
(declare-fun end (Burst) Time)
(define-fun is-covered ((b Burst)) Bool
  (and (<= (from b) (latest-start b)) (=> (has-end b) (has-passed b (end b)))))

; The state: the time, the bursts admitted and not released, and those that the port remembers.
(define-sort Bursts () (Array Burst Bool))
(define-fun invariant ((now Time) (admitted Bursts) (listed Bursts)) Bool
  (and
    (forall ((a Burst) (b Burst))
      (=> (and (select admitted a) (select admitted b) (distinct a b)) (are-apart a b)))
    (forall ((b Burst))
      (=> (select admitted b) (ite (select listed b) (is-covered b) (has-passed b now))))))

(declare-const now Time)
(declare-const admitted Bursts)
(declare-const listed Bursts)
(define-fun nobody () Bursts ((as const Bursts) false))

; The burst that a step is about, and another.
(declare-const new Burst)
(declare-const old Burst)
(define-fun booked ((b Burst)) Bool (and (select listed b) (= (wavelength b) (wavelength new))))
(define-fun is-valid ((b Burst)) Bool (and (>= (at b) 0) (>= (offset b) 0) (> (length b) 0)))
